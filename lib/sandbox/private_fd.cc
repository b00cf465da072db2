#include "sandbox/private_fd.h"

#include <fcntl.h>
#include <pthread.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <set>

namespace bmpsan::sandbox {
namespace {

// Linux has no close-on-fork flag, so fork handlers do that for this list.
struct PrivateFiles {
  static PrivateFiles& Get() {
    static auto* const files = new PrivateFiles;
    return *files;
  }

  PrivateFiles() {
    pthread_atfork([] { Get().mutex.lock(); }, [] { Get().mutex.unlock(); },
                   [] { Get().CloseInChild(); });
  }

  void CloseInChild() {
    for (const OpenFile& file : open) {
      if (file.IsOpen()) close(file.fd);
    }
    mutex.unlock();
  }

  std::mutex mutex;
  std::set<OpenFile> open;
};

// A fork that had begun before the handlers were registered would skip them.
[[gnu::constructor]] void RegisterForkHandlers() { PrivateFiles::Get(); }

}  // namespace

std::unique_lock<std::mutex> DelayForks() {
  return std::unique_lock(PrivateFiles::Get().mutex);
}

bool OpenFile::IsOpen() const {
  struct stat now = {};
  return fd >= 0 && fstat(fd, &now) == 0 && now.st_dev == device &&
         now.st_ino == inode;
}

PrivateFd PrivateFd::Open(absl::FunctionRef<UniqueFd()> open) {
  const auto no_forks = DelayForks();
  return PrivateFd(open());
}

std::array<PrivateFd, 2> PrivateFd::OpenPair(
    absl::FunctionRef<int(int*)> open) {
  const auto no_forks = DelayForks();
  std::array<int, 2> ends = {};
  if (open(ends.data()) != 0) return {};
  return {PrivateFd(UniqueFd(ends[0])), PrivateFd(UniqueFd(ends[1]))};
}

PrivateFd::PrivateFd(UniqueFd fd) {
  if (fd.valid() && fd.get() <= STDERR_FILENO) {
    fd = UniqueFd(fcntl(fd.get(), F_DUPFD_CLOEXEC, STDERR_FILENO + 1));
  }
  struct stat info = {};
  if (!fd.valid() || fstat(fd.get(), &info) != 0) return;
  file_ = {fd.release(), info.st_dev, info.st_ino};
  PrivateFiles::Get().open.insert(file_);
}

PrivateFd::~PrivateFd() {
  if (file_.fd < 0) return;
  const int error = errno;
  const auto no_forks = DelayForks();
  if (valid()) close(file_.fd);
  PrivateFiles::Get().open.erase(file_);
  errno = error;
}

}  // namespace bmpsan::sandbox

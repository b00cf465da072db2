#include "cli/scratch_file.h"

#include <fcntl.h>
#include <pthread.h>
#include <sched.h>
#include <sys/random.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstdint>
#include <cstdio>
#include <mutex>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"

namespace bmpsan::cli {
namespace {

// A signal handler may wait on an atomic flag, but not on a mutex.
std::atomic_flag list_is_busy;
TemporaryName* first_name = nullptr;

void LockList() {
  while (list_is_busy.test_and_set(std::memory_order_acquire)) sched_yield();
}

// Holds the list with this thread's signals blocked, so that a handler waits
// only for other threads, and never sees a file that is not yet listed.
class ListLock {
 public:
  ListLock() {
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &saved_);
    LockList();
  }
  ListLock(const ListLock&) = delete;
  ListLock& operator=(const ListLock&) = delete;
  ~ListLock() {
    list_is_busy.clear(std::memory_order_release);
    pthread_sigmask(SIG_SETMASK, &saved_, nullptr);
  }

 private:
  sigset_t saved_{};
};

void HandleFatalSignals(void (*handler)(int)) {
  struct sigaction action = {};
  action.sa_handler = handler;
  sigfillset(&action.sa_mask);
  for (const int signal :
       {SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGALRM, SIGXCPU, SIGUSR1, SIGUSR2}) {
    // An ignored signal stays ignored, as under nohup.
    struct sigaction old = {};
    if (sigaction(signal, nullptr, &old) == 0 && old.sa_handler == SIG_DFL) {
      sigaction(signal, &action, nullptr);
    }
  }
}

// Without privilege, a nameless file can be given a name only through here.
constexpr char kOpenFiles[] = "/proc/self/fd/";

bool CanLinkNameless() {
  static const bool can = access(kOpenFiles, X_OK) == 0;
  return can;
}

// A network file system may report a failed write no sooner than on close.
bool Flush(int fd) {
  const int copy = fcntl(fd, F_DUPFD_CLOEXEC, 0);
  return copy >= 0 && close(copy) == 0;
}

}  // namespace

TemporaryName::TemporaryName(int folder, std::string name)
    : folder_(folder), name_(std::move(name)) {}

std::unique_ptr<TemporaryName> TemporaryName::Create(
    int folder, absl::FunctionRef<bool(const char*)> create) {
  static std::once_flag once;
  std::call_once(once, HandleFatalSignals, RemoveAllAndDie);

  uint64_t random = 0;
  if (getrandom(&random, sizeof random, 0) < 0) return nullptr;
  std::unique_ptr<TemporaryName> name(
      new TemporaryName(folder, absl::StrFormat(".bmpsan-%016x.tmp", random)));

  const ListLock lock;
  if (!create(name->c_str())) return nullptr;
  name->listed_ = true;
  name->next_ = std::exchange(first_name, name.get());
  return name;
}

TemporaryName::~TemporaryName() {
  if (!listed_) return;
  const int error = errno;
  unlinkat(folder_, c_str(), 0);  // Finds nothing if it was renamed.
  errno = error;

  const ListLock lock;
  TemporaryName** link = &first_name;
  while (*link != this) link = &(*link)->next_;
  *link = next_;
}

void TemporaryName::RemoveAllAndDie(int signal) {
  LockList();  // Never unlocked, so no thread makes a name after this.
  for (TemporaryName* name = first_name; name != nullptr; name = name->next_) {
    unlinkat(name->folder_, name->c_str(), 0);
  }
  std::signal(signal, SIG_DFL);
  sigset_t only;
  sigemptyset(&only);
  sigaddset(&only, signal);
  pthread_sigmask(SIG_UNBLOCK, &only, nullptr);
  raise(signal);
  _exit(128 + signal);  // PID 1 in a container ignores raise().
}

std::optional<ScratchFile> ScratchFile::Create(int folder, mode_t mode,
                                               Naming naming) {
  ScratchFile scratch;
  scratch.folder_ = folder;
  const auto open_as = [&](const char* name, int flags) {
    scratch.file_ =
        UniqueFd(openat(folder, name, flags | O_RDWR | O_CLOEXEC, mode));
    return scratch.file_.valid();
  };
  if (naming == Naming::kNameless && CanLinkNameless() &&
      open_as(".", O_TMPFILE)) {
    return scratch;
  }
  scratch.name_ = TemporaryName::Create(folder, [&](const char* name) {
    return open_as(name, O_CREAT | O_EXCL);
  });
  if (scratch.name_ == nullptr) return std::nullopt;
  return scratch;
}

bool ScratchFile::Link(int folder, const char* name) const {
  const std::string path = absl::StrCat(kOpenFiles, fd());
  return linkat(AT_FDCWD, path.c_str(), folder, name, AT_SYMLINK_FOLLOW) == 0;
}

bool ScratchFile::Publish(int folder, const std::string& name) {
  if (name_ == nullptr) {
    if (Link(folder, name.c_str())) return true;
    if (errno != EEXIST || fsync(fd()) != 0) return false;
    // Only a rename can replace a file, and it needs a name to start from.
    name_ = TemporaryName::Create(
        folder_, [&](const char* hidden) { return Link(folder_, hidden); });
    if (name_ == nullptr) return false;
  } else {
    const bool replaces = faccessat(folder, name.c_str(), F_OK, 0) == 0;
    if (replaces ? fsync(fd()) != 0 : !Flush(fd())) return false;
  }
  return renameat(folder_, name_->c_str(), folder, name.c_str()) == 0;
}

bool ScratchFile::PublishNew(const std::string& name) {
  if (fsync(fd()) != 0) return false;
  const bool linked = name_ == nullptr ? Link(folder_, name.c_str())
                                       : linkat(folder_, name_->c_str(),
                                                folder_, name.c_str(), 0) == 0;
  // The second sync is for the file's count of links.
  return linked && fsync(fd()) == 0 && SyncFolder(folder_);
}

}  // namespace bmpsan::cli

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

#include "absl/functional/function_ref.h"
#include "absl/strings/str_format.h"
#include "cli/os/posix.h"
#include "cli/scratch_file.h"

namespace bmpsan::cli {

// A hidden name in a folder, which is removed when this is destroyed or when a
// signal ends the process. Any thread may make one.
class TemporaryName {
 public:
  // Calls `create` with a random name, which it must make in `folder` without
  // replacing anything. If it fails, this returns null and keeps its errno.
  // `folder` must stay open for as long as the result lives.
  static std::unique_ptr<TemporaryName> Create(
      int folder, absl::FunctionRef<bool(const char*)> create);

  TemporaryName(const TemporaryName&) = delete;
  TemporaryName& operator=(const TemporaryName&) = delete;
  ~TemporaryName();

  const char* c_str() const { return name_.c_str(); }

 private:
  TemporaryName(int folder, std::string name);

  static void RemoveAllAndDie(int signal);

  const int folder_;
  const std::string name_;
  bool listed_ = false;
  TemporaryName* next_ = nullptr;
};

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
  if (getentropy(&random, sizeof random) != 0) return nullptr;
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

ScratchFile::ScratchFile() = default;
ScratchFile::ScratchFile(ScratchFile&&) noexcept = default;
ScratchFile& ScratchFile::operator=(ScratchFile&&) noexcept = default;
ScratchFile::~ScratchFile() = default;

std::optional<ScratchFile> ScratchFile::Create(int folder, mode_t mode,
                                               Naming naming) {
  ScratchFile scratch;
  scratch.folder_ = folder;
  if (naming == Naming::kNameless && CanLinkNameless()) {
    scratch.file_ = OpenNameless(folder, ".", mode);
    if (scratch.file_.valid()) return scratch;
  }
  scratch.name_ = TemporaryName::Create(folder, [&](const char* name) {
    scratch.file_ = UniqueFd(
        openat(folder, name, O_CREAT | O_EXCL | O_RDWR | O_CLOEXEC, mode));
    return scratch.file_.valid();
  });
  if (scratch.name_ == nullptr) return std::nullopt;
  return scratch;
}

bool ScratchFile::Publish(int folder, const std::string& name) {
  if (name_ == nullptr) {
    if (LinkNameless(fd(), folder, name.c_str())) return true;
    if (errno != EEXIST || !SyncFile(fd())) return false;
    // Only a rename can replace a file, and it needs a name to start from.
    name_ = TemporaryName::Create(folder_, [&](const char* hidden) {
      return LinkNameless(fd(), folder_, hidden);
    });
    if (name_ == nullptr) return false;
  } else {
    const bool replaces = faccessat(folder, name.c_str(), F_OK, 0) == 0;
    if (replaces ? !SyncFile(fd()) : !Flush(fd())) return false;
  }
  return renameat(folder_, name_->c_str(), folder, name.c_str()) == 0;
}

bool ScratchFile::PublishNew(const std::string& name) {
  if (!SyncFile(fd())) return false;
  const bool linked =
      name_ == nullptr
          ? LinkNameless(fd(), folder_, name.c_str())
          : linkat(folder_, name_->c_str(), folder_, name.c_str(), 0) == 0;
  // The second sync is for the file's count of links.
  return linked && SyncFile(fd()) && SyncFolder(folder_);
}

}  // namespace bmpsan::cli

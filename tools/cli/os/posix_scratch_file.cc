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

  // Leaves the file where it is for good. The caller must hold the list.
  void Keep() { kept_ = true; }

 private:
  TemporaryName(int folder, std::string name);

  static void RemoveAllAndDie(int signal);

  const int folder_;
  const std::string name_;
  bool listed_ = false;
  bool kept_ = false;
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

// Only root can keep the owner. If the group cannot be kept, its permissions
// are dropped, so that another group does not get them.
bool CopyPermissions(int from, int to) {
  struct stat old = {};
  if (fstat(from, &old) != 0) return false;
  const bool same_group = fchown(to, old.st_uid, old.st_gid) == 0 ||
                          fchown(to, static_cast<uid_t>(-1), old.st_gid) == 0;
  // With a POSIX ACL the mode's group bits are the ACL's mask, so copying only
  // the mode could grant more access.
  const mode_t kept = same_group ? 0777 : 0707;
  return CopyAccessList(from, to) && fchmod(to, old.st_mode & kept) == 0;
}

// Fails with EEXIST if `to` is taken. The name `from` may remain.
bool MoveToFreeName(int from_folder, const char* from, int to_folder,
                    const char* to) {
  if (RenameToFreeName(from_folder, from, to_folder, to)) return true;
  if (errno != ENOTSUP) return false;
  if (linkat(from_folder, from, to_folder, to, 0) == 0) return true;
  // A file system without hard links offers nothing better than a look first.
  if (InfoIn(to_folder, to)) errno = EEXIST;
  return errno == ENOENT && renameat(from_folder, from, to_folder, to) == 0;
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
  // It finds nothing if the file was renamed.
  if (!kept_) unlinkat(folder_, c_str(), 0);
  errno = error;

  const ListLock lock;
  TemporaryName** link = &first_name;
  while (*link != this) link = &(*link)->next_;
  *link = next_;
}

void TemporaryName::RemoveAllAndDie(int signal) {
  LockList();  // Never unlocked, so no thread makes a name after this.
  for (TemporaryName* name = first_name; name != nullptr; name = name->next_) {
    if (!name->kept_) unlinkat(name->folder_, name->c_str(), 0);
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

std::optional<ScratchFile> ScratchFile::CreateFor(int folder, int original,
                                                  Role role) {
  std::optional<ScratchFile> scratch = Create(folder, 0600);
  // The user's attributes come first, because they need permission to write.
  if (scratch && CopyUserAttributes(original, scratch->fd()) &&
      (role == Role::kBackup || RemoveResourceFork(scratch->fd())) &&
      CopyPermissions(original, scratch->fd())) {
    return scratch;
  }
  return std::nullopt;
}

bool ScratchFile::Publish(int folder, const std::string& name) {
  if (name_ == nullptr) return LinkNameless(fd(), folder, name.c_str());
  return Flush(fd()) &&
         MoveToFreeName(folder_, name_->c_str(), folder, name.c_str());
}

bool ScratchFile::PublishDurably(const std::string& name) {
  // The second sync is for the file's count of links.
  return SyncFile(fd()) && Publish(folder_, name) && SyncFile(fd()) &&
         SyncFolder(folder_);
}

// No call replaces a file only if it is unchanged. So this exchanges the two
// names, looks at what came out, and puts that back if it has changed.
absl::Status ScratchFile::Replace(const std::string& name, const OldFile& old) {
  // The slow step comes before any check.
  if (!SyncFile(fd())) return LastError();
  if (name_ == nullptr) {
    name_ = TemporaryName::Create(folder_, [&](const char* hidden) {
      return LinkNameless(fd(), folder_, hidden);
    });
  }
  const std::optional<FileInfo> ours = InfoOf(fd());
  if (name_ == nullptr || !ours) return LastError();
  const char* hidden = name_->c_str();

  // A signal must not remove the hidden name while another's file may have it.
  const ListLock lock;
  // The exchange moves the change time, so afterwards that says nothing.
  const std::optional<Attributes> attributes = AttributesOf(old.fd);
  if (!IsAsSeen(folder_, name, old.seen)) return ChangedMeanwhile();
  if (!ExchangeNames(folder_, hidden, name.c_str())) {
    if (errno == ENOENT) return ChangedMeanwhile();
    // Where names cannot be exchanged, as on NFS, the check above must do.
    const bool renamed = errno == ENOTSUP &&
                         renameat(folder_, hidden, folder_, name.c_str()) == 0;
    return renamed ? absl::OkStatus() : LastError();
  }
  // A file system may ignore the request to exchange, and only rename.
  if (!InfoIn(folder_, hidden) && errno == ENOENT) return absl::OkStatus();

  const bool has_writer = old.is_input && HasWriter(old.fd);
  if (!has_writer && WasOnlyRenamed(old.fd, old.seen, folder_, hidden) &&
      AttributesOf(old.fd) == attributes) {
    return absl::OkStatus();
  }
  if (ExchangeNames(folder_, hidden, name.c_str())) {
    // Our file had the name for a moment, so it too may have been written to.
    const std::optional<FileInfo> back = InfoIn(folder_, hidden);
    file_ = OpenToReplace(folder_, hidden);
    if (back && SameFile(*back, *ours) && !HasWriter(fd()) &&
        WasOnlyRenamed(fd(), *ours, folder_, hidden)) {
      return has_writer ? OpenForWritingElsewhere() : ChangedMeanwhile();
    }
  }
  name_->Keep();
  return ChangedMeanwhile(hidden);
}

}  // namespace bmpsan::cli

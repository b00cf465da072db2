#include "cli/temporary_name.h"

#include <pthread.h>
#include <sched.h>
#include <sys/random.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstdint>
#include <mutex>
#include <utility>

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
    // Under nohup, for one, an ignored signal is to stay ignored.
    struct sigaction old = {};
    if (sigaction(signal, nullptr, &old) == 0 && old.sa_handler == SIG_DFL) {
      sigaction(signal, &action, nullptr);
    }
  }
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
  LockList();  // For good: no other thread is to make a name after this.
  for (TemporaryName* name = first_name; name != nullptr; name = name->next_) {
    unlinkat(name->folder_, name->c_str(), 0);
  }
  std::signal(signal, SIG_DFL);
  sigset_t only;
  sigemptyset(&only);
  sigaddset(&only, signal);
  pthread_sigmask(SIG_UNBLOCK, &only, nullptr);
  raise(signal);
  _exit(128 + signal);  // The first process of a container outlives a signal.
}

}  // namespace bmpsan::cli

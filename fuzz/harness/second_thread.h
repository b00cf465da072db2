#ifndef BMPSAN_FUZZ_HARNESS_SECOND_THREAD_H_
#define BMPSAN_FUZZ_HARNESS_SECOND_THREAD_H_

#include <condition_variable>
#include <functional>
#include <mutex>
#include <thread>
#include <utility>

namespace bmpsan::fuzz {

// One thread for all runs, since under ASan a new one takes longer than a run.
class SecondThread {
 public:
  static SecondThread& Get() {
    static auto* const thread = new SecondThread;
    return *thread;
  }

  void Start(std::function<void()> work) {
    const std::lock_guard lock(mutex_);
    work_ = std::move(work);
    changed_.notify_all();
  }

  void Join() {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [this] { return !work_; });
  }

 private:
  SecondThread() { std::thread(&SecondThread::Serve, this).detach(); }

  void Serve() {
    for (std::unique_lock lock(mutex_);; changed_.notify_all()) {
      changed_.wait(lock, [this] { return static_cast<bool>(work_); });
      std::exchange(work_, nullptr)();
    }
  }

  std::mutex mutex_;
  std::condition_variable changed_;
  std::function<void()> work_;
};

}  // namespace bmpsan::fuzz

#endif  // BMPSAN_FUZZ_HARNESS_SECOND_THREAD_H_

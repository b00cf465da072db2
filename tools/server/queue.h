#ifndef BMPSAN_TOOLS_SERVER_QUEUE_H_
#define BMPSAN_TOOLS_SERVER_QUEUE_H_

#include <chrono>
#include <condition_variable>
#include <cstddef>
#include <deque>
#include <mutex>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"

namespace bmpsan::server {

// Lets `slots` threads in at once, and up to `length` more wait their turn in
// the order of arrival.
class Queue {
 public:
  Queue(size_t slots, size_t length) : free_(slots), length_(length) {}

  // Fails at once if the queue is full, and gives up its place if
  // `check_cancelled` fails while it waits. Otherwise Leave must follow.
  absl::Status Enter(absl::FunctionRef<absl::Status()> check_cancelled) {
    std::unique_lock lock(mutex_);
    if (free_ > 0) {
      --free_;
      return absl::OkStatus();
    }
    if (waiting_.size() >= length_) {
      return absl::UnavailableError("the queue is full");
    }
    Waiter waiter;
    waiting_.push_back(&waiter);
    while (!waiter.turn.wait_for(lock, kCancelCheckInterval,
                                 [&] { return waiter.admitted; })) {
      if (absl::Status status = check_cancelled(); !status.ok()) {
        std::erase(waiting_, &waiter);
        return status;
      }
    }
    return absl::OkStatus();
  }

  void Leave() {
    const std::lock_guard lock(mutex_);
    if (waiting_.empty()) {
      ++free_;
      return;
    }
    waiting_.front()->admitted = true;
    waiting_.front()->turn.notify_one();
    waiting_.pop_front();
  }

  size_t waiting() const {
    const std::lock_guard lock(mutex_);
    return waiting_.size();
  }

 private:
  static constexpr std::chrono::milliseconds kCancelCheckInterval{100};

  struct Waiter {
    std::condition_variable turn;
    bool admitted = false;
  };

  mutable std::mutex mutex_;
  size_t free_;
  const size_t length_;
  std::deque<Waiter*> waiting_;
};

}  // namespace bmpsan::server

#endif  // BMPSAN_TOOLS_SERVER_QUEUE_H_

#ifndef BMPSAN_TOOLS_CLI_IN_ORDER_H_
#define BMPSAN_TOOLS_CLI_IN_ORDER_H_

#include <algorithm>
#include <condition_variable>
#include <cstddef>
#include <mutex>
#include <optional>
#include <system_error>
#include <thread>
#include <utility>
#include <vector>

#include "absl/cleanup/cleanup.h"
#include "absl/functional/function_ref.h"

namespace bmpsan::cli {

// Calls `work` for 0 to `count` - 1 on up to `jobs` threads, the caller's among
// them, and gives the results to `emit` in order and one at a time. Once `emit`
// returns false, no more work starts. However slow one item is, at most
// `window` results wait for it.
template <typename Result>
void RunInOrder(size_t count, size_t jobs, size_t window,
                absl::FunctionRef<Result(size_t)> work,
                absl::FunctionRef<bool(const Result&)> emit) {
  std::mutex mutex;
  std::condition_variable advanced;
  std::vector<std::optional<Result>> waiting(std::min(window, count));
  size_t started = 0;
  size_t emitted = 0;
  bool stopped = false;

  const auto run = [&] {
    std::unique_lock lock(mutex);
    while (true) {
      advanced.wait(lock,
                    [&] { return stopped || started < emitted + window; });
      if (stopped || started == count) return;
      const size_t index = started++;
      lock.unlock();
      Result result = work(index);
      lock.lock();
      waiting[index % waiting.size()] = std::move(result);
      while (!stopped && waiting[emitted % waiting.size()]) {
        std::optional<Result>& next = waiting[emitted++ % waiting.size()];
        stopped = !emit(*next);
        next.reset();
      }
      advanced.notify_all();
    }
  };

  // libc++ has std::jthread only from version 20.
  std::vector<std::thread> threads;
  const absl::Cleanup join = [&threads] {
    for (std::thread& thread : threads) thread.join();
  };
  try {
    while (threads.size() + 1 < std::min(jobs, count)) {
      threads.emplace_back(run);
    }
  } catch (const std::system_error&) {
    // The threads that the system did allow will do all the work.
  }
  run();
}

}  // namespace bmpsan::cli

#endif  // BMPSAN_TOOLS_CLI_IN_ORDER_H_

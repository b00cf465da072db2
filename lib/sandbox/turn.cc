#include "sandbox/turn.h"

#include <sys/resource.h>

#include <algorithm>
#include <condition_variable>
#include <mutex>

#include "pipeline/try.h"
#include "sandbox/per_process.h"

namespace bmpsan::sandbox {
namespace {

// A call needs up to 8 descriptors, and half of all are left to the host.
uint64_t MostCallsAtOnce() {
  rlimit limit = {};
  getrlimit(RLIMIT_NOFILE, &limit);
  return std::max<uint64_t>(limit.rlim_cur / 2 / 8, 1);
}

}  // namespace

struct Turn::Calls {
  static Calls& Get() {
    static std::atomic<Calls*> calls = nullptr;
    return OfThisProcess(calls);
  }

  void EndOne() {
    --under_way;
    ++ended;
    one_has_ended.notify_one();
  }

  const pid_t owner = getpid();
  std::mutex mutex;
  std::condition_variable one_has_ended;
  uint64_t under_way = 0;
  uint64_t ended = 0;
};

Turn::Turn(Clock::duration longest_wait)
    : calls_(Calls::Get()),
      budget_(longest_wait),
      most_calls_(MostCallsAtOnce()) {}

Turn::~Turn() {
  const std::lock_guard lock(calls_.mutex);
  if (is_under_way_) calls_.EndOne();
}

absl::Status Turn::Await(const Source& source) {
  std::unique_lock lock(calls_.mutex);
  while (calls_.under_way >= most_calls_ && !budget_.is_spent()) {
    budget_.Spend([&](std::chrono::milliseconds step) {
      calls_.one_has_ended.wait_for(lock, step);
    });
    lock.unlock();  // The caller's code may take locks of its own.
    BMPSAN_TRY(source.CheckCancelled());
    lock.lock();
  }
  ++calls_.under_way;
  is_under_way_ = true;
  ended_before_ = calls_.ended;
  return absl::OkStatus();
}

bool Turn::GiveWay() {
  const std::lock_guard lock(calls_.mutex);
  const bool was_alone = calls_.under_way == 1 && calls_.ended == ended_before_;
  if (was_alone || budget_.is_spent()) return false;
  calls_.EndOne();
  is_under_way_ = false;
  most_calls_ = std::max<uint64_t>(calls_.under_way, 1);
  budget_.Charge(
      std::chrono::milliseconds(1));  // So that the tries are bounded.
  return true;
}

}  // namespace bmpsan::sandbox

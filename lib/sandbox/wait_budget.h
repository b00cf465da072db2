#ifndef BMPSAN_SANDBOX_WAIT_BUDGET_H_
#define BMPSAN_SANDBOX_WAIT_BUDGET_H_

#include <algorithm>
#include <chrono>

#include "absl/functional/function_ref.h"

namespace bmpsan::sandbox {

using Clock = std::chrono::steady_clock;

// The time that the parent may still wait for something. Every wait has one,
// and spends it in steps so short that a cancelled call ends promptly.
class WaitBudget {
 public:
  explicit WaitBudget(Clock::duration total) : left_(total) {}

  bool is_spent() const { return left_ <= Clock::duration::zero(); }
  void Charge(Clock::duration time) { left_ -= time; }

  // Runs `wait`, which must block for no longer than it is told. If it takes
  // longer, this process was stopped, as by Ctrl-Z, and that time is free.
  void Spend(absl::FunctionRef<void(std::chrono::milliseconds)> wait) {
    const Clock::duration step = std::min(left_, kLongestStep);
    const Clock::time_point start = Clock::now();
    wait(std::chrono::ceil<std::chrono::milliseconds>(step));
    Charge(std::min(Clock::now() - start, step));
  }

 private:
  static constexpr Clock::duration kLongestStep = std::chrono::milliseconds(50);

  Clock::duration left_;
};

}  // namespace bmpsan::sandbox

#endif  // BMPSAN_SANDBOX_WAIT_BUDGET_H_

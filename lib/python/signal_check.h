#ifndef BMPSAN_LIB_PYTHON_SIGNAL_CHECK_H_
#define BMPSAN_LIB_PYTHON_SIGNAL_CHECK_H_

#include <chrono>

#include "absl/status/status.h"
#include "gil.h"

namespace bmpsan::python {

// Runs Python's signal handlers during a call. If one raises, as that of Ctrl-C
// does, this cancels the call and leaves the exception set.
class SignalCheck {
 public:
  // Handlers run only in the main thread, so no other waits for the GIL.
  SignalCheck(ReleasedGil& gil, bool in_main_thread)
      : gil_(gil),
        next_check_(in_main_thread ? Clock::now() + kInterval
                                   : Clock::time_point::max()) {}

  absl::Status operator()() {
    if (!raised_ && Clock::now() >= next_check_) {
      gil_.WithGil([this] { raised_ = PyErr_CheckSignals() != 0; });
      next_check_ = Clock::now() + kInterval;
    }
    return raised_ ? absl::CancelledError("interrupted") : absl::OkStatus();
  }

 private:
  using Clock = std::chrono::steady_clock;
  // Taking the GIL from a busy thread costs 5 ms.
  static constexpr std::chrono::milliseconds kInterval{100};

  ReleasedGil& gil_;
  Clock::time_point next_check_;
  bool raised_ = false;
};

}  // namespace bmpsan::python

#endif  // BMPSAN_LIB_PYTHON_SIGNAL_CHECK_H_

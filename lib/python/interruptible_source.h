#ifndef BMPSAN_LIB_PYTHON_INTERRUPTIBLE_SOURCE_H_
#define BMPSAN_LIB_PYTHON_INTERRUPTIBLE_SOURCE_H_

#include <chrono>
#include <cstdint>
#include <optional>

#include "bmpsan/io.h"
#include "gil.h"

namespace bmpsan::python {

// Runs Python's signal handlers during a call. If one raises, as that of Ctrl-C
// does, this cancels the call and leaves the exception set.
class InterruptibleSource final : public Source {
 public:
  // Handlers run only in the main thread, so no other waits for the GIL.
  InterruptibleSource(const Source& source, ReleasedGil& gil,
                      bool in_main_thread)
      : source_(source),
        gil_(gil),
        next_check_(in_main_thread ? Clock::now() + kInterval
                                   : Clock::time_point::max()) {}

  uint64_t size() const override { return source_.size(); }
  absl::Status ReadAt(uint64_t offset, absl::Span<uint8_t> out) const override {
    return source_.ReadAt(offset, out);
  }
  std::optional<absl::Span<const uint8_t>> memory() const override {
    return source_.memory();
  }

  absl::Status CheckCancelled() const override {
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

  const Source& source_;
  ReleasedGil& gil_;
  mutable Clock::time_point next_check_;
  mutable bool raised_ = false;
};

}  // namespace bmpsan::python

#endif  // BMPSAN_LIB_PYTHON_INTERRUPTIBLE_SOURCE_H_

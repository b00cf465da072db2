#ifndef BMPSAN_SANDBOX_TURN_H_
#define BMPSAN_SANDBOX_TURN_H_

#include <cstdint>

#include "absl/status/status.h"
#include "bmpsan/io.h"
#include "sandbox/wait_budget.h"

namespace bmpsan::sandbox {

// One call's turn to have a worker. Descriptors and processes are limited for
// the whole process, so the calls of all its sandboxes take turns together.
class Turn {
 public:
  explicit Turn(Clock::duration longest_wait);
  Turn(const Turn&) = delete;
  Turn& operator=(const Turn&) = delete;
  ~Turn();

  // Waits while too many calls are under way, and fails if `source` cancels.
  // After the longest wait the call goes ahead, since the others may be waiting
  // for it.
  absl::Status Await(const Source& source);

  // For a call that found no descriptor or process free. The next Await lasts
  // until another call has ended. False if waiting cannot help.
  bool GiveWay();

 private:
  struct Calls;

  Calls& calls_;
  WaitBudget budget_;
  uint64_t most_calls_;
  bool is_under_way_ = false;
  // The number of turns that were over when this one began.
  uint64_t ended_before_ = 0;
};

}  // namespace bmpsan::sandbox

#endif  // BMPSAN_SANDBOX_TURN_H_

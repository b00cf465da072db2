#ifndef BMPSAN_SANDBOX_REQUESTS_H_
#define BMPSAN_SANDBOX_REQUESTS_H_

#include <cstdint>

#include "absl/status/status.h"
#include "pipeline/try.h"
#include "sandbox/channel.h"

namespace bmpsan::sandbox {

// Numbers a worker's requests in one job, which the parent answers in order.
// Several are in flight, so that the parent copies while the worker computes.
// Numbers start at 1, so waiting for number 0 returns at once.
class Requests {
 public:
  explicit Requests(Channel& channel) : channel_(channel) {}

  // Counts the kRead or kOutput that was just sent, and gives its `number`.
  absl::Status Add(uint64_t& number) {
    number = ++sent_;
    // Waking the parent costs as much as copying a block, so two go together.
    return sent_ % 2 == 0 ? channel_.Flush() : absl::OkStatus();
  }

  absl::Status Await(uint64_t number) {
    for (; answered_ < number; ++answered_) {
      const absl::StatusOr<Frame> frame = channel_.Receive();
      BMPSAN_TRY(frame.status());
      if (frame->type != FrameType::kDone) {
        return absl::InternalError("an unexpected frame");
      }
    }
    return absl::OkStatus();
  }

 private:
  Channel& channel_;
  uint64_t sent_ = 0;
  uint64_t answered_ = 0;
};

}  // namespace bmpsan::sandbox

#endif  // BMPSAN_SANDBOX_REQUESTS_H_

#ifndef BMPSAN_SANDBOX_PROCESS_H_
#define BMPSAN_SANDBOX_PROCESS_H_

#include <cstdint>

#include "absl/status/statusor.h"
#include "bmpsan/sandbox.h"
#include "sandbox/channel.h"
#include "sandbox/child.h"
#include "sandbox/conversation.h"
#include "sandbox/handover.h"
#include "sandbox/shared_memory.h"

namespace bmpsan::sandbox {

// One worker, as its parent sees it. The destructor kills and reaps it.
class Process final : private Stream {
 public:
  Process(Handover handover, const Config& config);

  absl::Status AwaitConfinement() { return AwaitReady(channel_); }
  absl::StatusOr<Inspection> Run(const Call& call);

  uint32_t calls_left() const { return calls_left_; }
  Child& child() { return child_; }

 private:
  absl::StatusOr<size_t> ReadSome(MutableBytes out) override;
  absl::Status WriteAll(Bytes bytes) override { return child_.Send(bytes); }
  absl::StatusOr<Slots> UseSlots() override;

  Child child_;
  SharedMemory shared_;
  Channel channel_;
  uint32_t calls_left_;
};

}  // namespace bmpsan::sandbox

#endif  // BMPSAN_SANDBOX_PROCESS_H_

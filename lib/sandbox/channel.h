// Frames between a parent and its worker: a byte of type, four of length, and
// the payload.

#ifndef BMPSAN_SANDBOX_CHANNEL_H_
#define BMPSAN_SANDBOX_CHANNEL_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "bytes/span.h"
#include "sandbox/shared_memory.h"

namespace bmpsan::sandbox {

// The payloads are in sandbox/messages.h. The numbers are in the fuzzers'
// seeds.
enum class FrameType : uint8_t {
  // From the parent.
  kJob,    // A Job.
  kInput,  // The whole input, after a kJob that has no slots.
  // From the worker.
  kReady,         // Its release, once, when it is confined.
  kRead,          // A ReadRequest.
  kBegin,         // The size of the output.
  kOutput,        // The next bytes of the output, if there are no slots.
  kDiscard,       // Takes back the output so far.
  kRleCommand,    // An RleCommand.
  kResult,        // An Inspection, which ends the job.
  kFailure,       // A Failure, in place of kResult or kReady.
  kSharedOutput,  // A SharedOutput: the next bytes of the output.
  // From the parent: answers each kRead and kSharedOutput, in their order.
  kDone,
};

inline constexpr size_t kMaxPayload = size_t{4} << 20;

struct Frame {
  FrameType type;  // As it was received, so it may be any byte.
  Bytes payload;
};

// One end of the connection. A subclass supplies the socket and the slots.
// Small frames are batched, so that a small job takes one write each way.
class Channel {
 public:
  virtual ~Channel() = default;

  absl::Status Send(FrameType type, Bytes payload = {});
  absl::Status Flush();

  // Flushes before it waits. The payload is valid until the next call.
  absl::StatusOr<Frame> Receive();

  // Gives away the buffer that holds the last payload, which then outlives the
  // next Receive. No bytes may be unread.
  Buffer ReleaseBuffer();

  // Whether bytes have arrived that no Receive has taken.
  bool has_unread() const { return start_ < end_; }

  virtual size_t slot_size() const { return kSlotSize; }
  virtual absl::StatusOr<Slots> slots() = 0;
  // The parent calls this for each slot that a worker asks it to fill or empty.
  virtual void ChargeForSlot() {}

 private:
  // Reads at least one byte, or fails.
  virtual absl::StatusOr<size_t> ReadSome(MutableBytes out) = 0;
  virtual absl::Status WriteAll(Bytes bytes) = 0;

  absl::StatusOr<Bytes> Take(size_t count);

  std::vector<uint8_t> outgoing_;
  Buffer buffer_;
  MutableBytes incoming_;  // All of `buffer_`.
  // The part of `incoming_` that is unread.
  size_t start_ = 0;
  size_t end_ = 0;
};

// The error for a worker that sent `what`, such as "a read outside the input".
absl::Status Violation(absl::string_view what);

}  // namespace bmpsan::sandbox

#endif  // BMPSAN_SANDBOX_CHANNEL_H_

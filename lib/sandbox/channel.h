// Frames between a parent and its worker: a byte of type, four of length, and
// the body.

#ifndef BMPSAN_SANDBOX_CHANNEL_H_
#define BMPSAN_SANDBOX_CHANNEL_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "bytes/span.h"
#include "sandbox/slots.h"

namespace bmpsan::sandbox {

// The payloads are in sandbox/messages.h. The numbers are in the fuzzers'
// seeds.
enum class FrameType : uint8_t {
  // From the parent.
  kJob,    // A Job.
  kInput,  // A block that is the whole input, after a kJob that says so.
  kDone,   // Answers each kRead and kOutput, in their order.
  // From the worker.
  kReady,       // Its release, once, when it is confined.
  kRead,        // A ReadRequest.
  kBegin,       // The size of the output.
  kOutput,      // The next block of the output.
  kDiscard,     // Takes back the output so far.
  kRleCommand,  // An RleCommand.
  kResult,      // An Inspection, which ends the job.
  kFailure,     // A Failure, in place of kResult or kReady.
};

inline constexpr size_t kMaxBody = size_t{4} << 20;

struct Frame {
  FrameType type;  // As it was received, so it may be any byte.
  Bytes body;
};

// One end of the connection. A subclass supplies the socket.
// Small frames are batched, so that a small job takes one write each way.
class Channel {
 public:
  explicit Channel(Slots slots) : slots_(slots) {}
  virtual ~Channel() = default;

  absl::Status Send(FrameType type, Bytes body = {});
  absl::Status Flush();

  // Flushes before it waits. The body is valid until the next call.
  absl::StatusOr<Frame> Receive();

  // Tells the other end that `block`, a part of the slots, is filled. Only if
  // the slots are not shared does the frame carry its bytes.
  absl::Status SendBlock(FrameType type, Bytes block);
  // Takes the body of such a frame, so that `block` is filled at this end
  // too. False if the body does not fit.
  [[nodiscard]] bool AcceptBlock(Bytes body, MutableBytes block) const;

  // Whether bytes have arrived that no Receive has taken.
  bool has_unread() const { return start_ < end_; }

  const Slots& slots() const { return slots_; }
  // The parent calls this before it first touches `part` of the slots in a job.
  virtual absl::Status Reserve(Bytes /*part*/) { return absl::OkStatus(); }
  // The parent calls this for each slot that a worker asks it to fill or empty.
  virtual void ChargeForSlot() {}

 private:
  // Reads at least one byte, or fails.
  virtual absl::StatusOr<size_t> ReadSome(MutableBytes out) = 0;
  virtual absl::Status WriteAll(Bytes bytes) = 0;

  absl::StatusOr<Bytes> Take(size_t count);

  const Slots slots_;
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

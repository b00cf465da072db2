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
#include "bytes/buffer.h"
#include "bytes/span.h"
#include "sandbox/slots.h"

namespace bmpsan::sandbox {

enum class Type : uint8_t {
  // To the worker.
  kJob,
  kInput,  // All of a small input after kJob.
  // From the worker.
  kReady,  // Once, when it is confined.
  kRead,
  kBegin,
  kOutput,
  kDiscard,
  kRleCommand,
  kResult,   // Ends a job.
  kFailure,  // Ends a job, or stands in place of kReady.
  kSharedOutput,
  // To the worker: one for each kRead and kSharedOutput, in their order.
  kDone,
};

inline constexpr size_t kMaxPayload = size_t{4} << 20;

struct Frame {
  Type type;  // Any byte, until it is compared.
  Bytes payload;
};

class Stream {
 public:
  virtual ~Stream() = default;

  // Reads at least one byte, or fails.
  virtual absl::StatusOr<size_t> ReadSome(MutableBytes out) = 0;
  virtual absl::Status WriteAll(Bytes bytes) = 0;

  virtual size_t slot_size() const { return kSlotSize; }
  // A parent asks for them anew for each use of one.
  virtual absl::StatusOr<Slots> UseSlots() = 0;
};

// Small frames are gathered, so that a small job takes one write each way.
class Channel {
 public:
  explicit Channel(Stream& stream) : stream_(stream) {}

  absl::Status Send(Type type, Bytes payload = {});
  absl::Status Flush();

  // Flushes first. The payload is valid until the next call to Receive.
  absl::StatusOr<Frame> Receive();

  // Keeps the last payload valid for as long as the result lives. Nothing may
  // be unread.
  Buffer Detach();

  Stream& stream() const { return stream_; }

  // Whether bytes have come that no Receive has taken.
  bool has_unread() const { return start_ < end_; }

 private:
  absl::StatusOr<Bytes> Take(size_t count);

  Stream& stream_;
  std::vector<uint8_t> outgoing_;
  Buffer buffer_;
  MutableBytes incoming_;  // All of `buffer_`.
  size_t start_ = 0;
  size_t end_ = 0;
};

// The failure for a peer that sent `what`, such as "a read outside the input".
absl::Status Violation(absl::string_view what);

}  // namespace bmpsan::sandbox

#endif  // BMPSAN_SANDBOX_CHANNEL_H_

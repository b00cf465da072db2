// The parent's source and sink, as a worker has them. Both keep several slots
// under way, so that the parent copies while the worker computes.

#ifndef BMPSAN_SANDBOX_REMOTE_IO_H_
#define BMPSAN_SANDBOX_REMOTE_IO_H_

#include <array>
#include <cstdint>
#include <optional>

#include "absl/status/statusor.h"
#include "bmpsan/io.h"
#include "sandbox/channel.h"

namespace bmpsan::sandbox {

// The payload of the next frame, which must be of this type.
absl::StatusOr<Bytes> Expect(Channel& channel, Type type);

// The frames of one job that the parent answers with kDone.
class Requests {
 public:
  using Ticket = uint64_t;  // 0 is done from the start.

  explicit Requests(Channel& channel) : channel_(channel) {}

  absl::Status Make(Type type, Bytes payload, Ticket& ticket);
  // Sends what has gathered, even if there is nothing to wait for.
  absl::Status Await(Ticket ticket);
  absl::Status AwaitAll() {
    return made_ > 0 ? Await(made_) : absl::OkStatus();
  }

  Channel& channel() const { return channel_; }
  size_t slot_size() const { return channel_.stream().slot_size(); }

 private:
  Channel& channel_;
  Ticket made_ = 0;
  Ticket done_ = 0;
};

// The input in blocks of a slot's size, of which the latest are kept.
class RemoteSource final : public Source {
 public:
  RemoteSource(Requests& requests, uint64_t size)
      : requests_(requests), size_(size) {}

  uint64_t size() const override { return size_; }
  absl::Status ReadAt(uint64_t offset, absl::Span<uint8_t> room) const override;

 private:
  struct Held {
    std::optional<uint64_t> block;
    Requests::Ticket ticket = 0;
    uint64_t last_wanted = 0;
  };

  // Says which slot has the block, or is going to.
  absl::StatusOr<uint32_t> Want(uint64_t block) const;

  Requests& requests_;
  const uint64_t size_;
  mutable std::array<Held, kInputSlots> held_;
  mutable uint64_t wants_ = 0;
  mutable uint64_t last_offset_ = 0;
};

// No failure comes back: if the real sink fails, the parent ends the worker.
class RemoteSink final : public Sink {
 public:
  RemoteSink(Requests& requests, bool can_discard)
      : requests_(requests), can_discard_(can_discard) {}

  absl::Status Begin(uint64_t size) override;
  absl::Status Write(absl::Span<const uint8_t> output) override;
  bool CanDiscard() const override { return can_discard_; }
  absl::Status Discard() override;

 private:
  Requests& requests_;
  const bool can_discard_;
  bool shares_ = false;  // A small output goes over the socket.
  uint64_t unwritten_ = 0;
  uint32_t slot_ = 0;  // The one being filled.
  size_t filled_ = 0;
  std::array<Requests::Ticket, kOutputSlots> tickets_ = {};
};

}  // namespace bmpsan::sandbox

#endif  // BMPSAN_SANDBOX_REMOTE_IO_H_

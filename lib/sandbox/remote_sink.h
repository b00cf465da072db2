#ifndef BMPSAN_SANDBOX_REMOTE_SINK_H_
#define BMPSAN_SANDBOX_REMOTE_SINK_H_

#include <array>
#include <cstdint>

#include "bmpsan/io.h"
#include "pipeline/try.h"
#include "sandbox/messages.h"
#include "sandbox/requests.h"

namespace bmpsan::sandbox {

// The parent's sink as a worker sees it. If the real sink fails, the parent
// kills the worker and tells it nothing.
class RemoteSink final : public Sink {
 public:
  RemoteSink(Channel& channel, Requests& requests, bool can_discard)
      : channel_(channel), requests_(requests), can_discard_(can_discard) {}

  absl::Status Begin(uint64_t size) override {
    size_ = size;
    written_ = 0;
    return channel_.Send(FrameType::kBegin, EncodeMessage(size));
  }

  absl::Status Write(absl::Span<const uint8_t> output) override {
    if (output.size() > size_ - written_) {
      return absl::InternalError("the output is longer than was announced");
    }
    const Slots& slots = channel_.slots();
    for (Bytes rest = output; !rest.empty();) {
      const uint64_t block = written_ / slots.slot_size();
      uint64_t& request = RequestForSlot();
      BMPSAN_TRY(requests_.Await(request));
      const MutableBytes room = slots.OutputAt(written_);
      const Bytes piece = rest.at_most(room.size());
      if (piece.data() != room.data()) {
        CopyBytes(piece, Mapped(room.first(piece.size())));
      }
      rest.remove_prefix(piece.size());
      written_ += piece.size();
      if (piece.size() < room.size() && written_ < size_) break;

      const uint64_t start = block * slots.slot_size();
      const Bytes filled =
          slots.OutputAt(start).first(static_cast<size_t>(written_ - start));
      BMPSAN_TRY(channel_.SendBlock(FrameType::kOutput, filled));
      BMPSAN_TRY(requests_.Add(request));
    }
    return absl::OkStatus();
  }

  absl::Span<uint8_t> Lend(size_t size) override {
    const MutableBytes room = channel_.slots().OutputAt(written_);
    const bool fits = size <= room.size() && size <= size_ - written_;
    if (!fits || !requests_.Await(RequestForSlot()).ok()) return {};
    return Mapped(room.first(size));
  }

  bool CanDiscard() const override { return can_discard_; }
  absl::Status Discard() override { return channel_.Send(FrameType::kDiscard); }

 private:
  // Linux maps 16 pages of shared memory at the first read of one, but only one
  // at the first write. So reading first saves most of the page faults.
  static MutableBytes Mapped(MutableBytes bytes) {
    constexpr size_t kPageSize = 4096;
    for (size_t at = 0; at < bytes.size(); at += kPageSize) {
      [[maybe_unused]] const volatile uint8_t byte = bytes[at];
    }
    return bytes;
  }

  // The last request for the slot that the next byte goes into.
  uint64_t& RequestForSlot() {
    return last_request_[written_ / channel_.slots().slot_size() %
                         kOutputSlots];
  }

  Channel& channel_;
  Requests& requests_;
  const bool can_discard_;
  uint64_t size_ = 0;
  uint64_t written_ = 0;
  // A slot is free again once its last request is answered.
  std::array<uint64_t, kOutputSlots> last_request_ = {};
};

}  // namespace bmpsan::sandbox

#endif  // BMPSAN_SANDBOX_REMOTE_SINK_H_

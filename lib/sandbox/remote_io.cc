#include "sandbox/remote_io.h"

#include <algorithm>
#include <span>
#include <utility>

#include "pipeline/try.h"
#include "sandbox/messages.h"

namespace bmpsan::sandbox {
namespace {

constexpr uint64_t kBlocksAhead = 2;
static_assert(kBlocksAhead < kInputSlots);

}  // namespace

absl::StatusOr<Bytes> Expect(Channel& channel, Type type) {
  const absl::StatusOr<Frame> frame = channel.Receive();
  BMPSAN_TRY(frame.status());
  if (frame->type != type) return absl::InternalError("an unexpected frame");
  return frame->payload;
}

absl::Status Requests::Make(Type type, Bytes payload, Ticket& ticket) {
  ticket = ++made_;
  return channel_.Send(type, payload);
}

absl::Status Requests::Await(Ticket ticket) {
  for (; done_ < ticket; ++done_) {
    BMPSAN_TRY(Expect(channel_, Type::kDone).status());
  }
  return channel_.Flush();
}

absl::StatusOr<uint32_t> RemoteSource::Want(uint64_t block) const {
  const std::span<Held> slots(held_);
  auto held = std::ranges::find(slots, std::optional(block), &Held::block);
  const bool is_new = held == slots.end();
  if (is_new) held = std::ranges::min_element(slots, {}, &Held::last_wanted);
  const auto slot = static_cast<uint32_t>(held - slots.begin());
  held->last_wanted = ++wants_;
  if (!is_new) return slot;

  held->block = block;
  const uint64_t offset = block * requests_.slot_size();
  const auto length = static_cast<uint32_t>(
      std::min<uint64_t>(requests_.slot_size(), size_ - offset));
  BMPSAN_TRY(requests_.Make(Type::kRead, Encode(Read{offset, length, slot}),
                            held->ticket));
  return slot;
}

absl::Status RemoteSource::ReadAt(uint64_t offset,
                                  absl::Span<uint8_t> room) const {
  MutableBytes out = room;
  if (offset > size_ || out.size() > size_ - offset) {
    return absl::InternalError("a read outside the input");
  }
  if (out.empty()) return absl::OkStatus();
  const absl::StatusOr<Slots> slots = requests_.channel().stream().UseSlots();
  BMPSAN_TRY(slots.status());
  const size_t block_size = requests_.slot_size();
  const uint64_t first = offset / block_size;
  const uint64_t last = (offset + out.size() - 1) / block_size;

  // A band of rows is followed by the next, which in a top-down file lies
  // before it.
  const bool is_band = out.size() >= block_size / 4;
  const bool backwards =
      is_band && offset < std::exchange(last_offset_, offset);
  const uint64_t further = !is_band    ? 0
                           : backwards ? first
                                       : (size_ - 1) / block_size - last;
  for (uint64_t block = first; block <= last; ++block) {
    const absl::StatusOr<uint32_t> slot = Want(block);
    BMPSAN_TRY(slot.status());
    const uint64_t horizon = std::min(block + kBlocksAhead, last + further);
    for (uint64_t next = block + 1; next <= horizon; ++next) {
      const bool turns = backwards && next > last;
      BMPSAN_TRY(Want(turns ? first - (next - last) : next).status());
    }
    BMPSAN_TRY(requests_.Await(held_[*slot].ticket));
    const auto start =
        static_cast<size_t>(block == first ? offset % block_size : 0);
    out.remove_prefix(CopyInPieces(slots->input(*slot).subspan(start), out));
  }
  return absl::OkStatus();
}

absl::Status RemoteSink::Begin(uint64_t size) {
  shares_ = size > kOutputSlots * requests_.slot_size();
  unwritten_ = size;
  filled_ = 0;
  return requests_.channel().Send(Type::kBegin, Encode(size));
}

absl::Status RemoteSink::Write(absl::Span<const uint8_t> output) {
  Bytes bytes = output;
  if (bytes.empty()) return absl::OkStatus();
  if (!shares_) return requests_.channel().Send(Type::kOutput, bytes);
  if (bytes.size() > unwritten_) {
    return absl::InternalError("the output is longer than was announced");
  }
  const absl::StatusOr<Slots> slots = requests_.channel().stream().UseSlots();
  BMPSAN_TRY(slots.status());
  while (!bytes.empty()) {
    const size_t count =
        CopyInPieces(bytes, slots->output(slot_).subspan(filled_));
    bytes.remove_prefix(count);
    filled_ += count;
    unwritten_ -= count;
    if (filled_ < requests_.slot_size() && unwritten_ > 0) break;
    const auto length = static_cast<uint32_t>(std::exchange(filled_, 0));
    BMPSAN_TRY(requests_.Make(Type::kSharedOutput,
                              Encode(SharedOutput{length, slot_}),
                              tickets_[slot_]));
    slot_ = (slot_ + 1) % kOutputSlots;
    BMPSAN_TRY(requests_.Await(tickets_[slot_]));
  }
  return absl::OkStatus();
}

absl::Status RemoteSink::Discard() {
  return requests_.channel().Send(Type::kDiscard);
}

}  // namespace bmpsan::sandbox

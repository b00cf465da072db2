#ifndef BMPSAN_SANDBOX_BLOCK_CACHE_H_
#define BMPSAN_SANDBOX_BLOCK_CACHE_H_

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>

#include "absl/status/statusor.h"
#include "pipeline/try.h"
#include "sandbox/messages.h"
#include "sandbox/requests.h"

namespace bmpsan::sandbox {

// A worker's record of which block of the input each slot holds.
class BlockCache {
 public:
  BlockCache(Channel& channel, Requests& requests, uint64_t input_size)
      : channel_(channel), requests_(requests), input_size_(input_size) {}

  // Asks for `block` unless a slot has it, in place of the block that was least
  // recently used. It does not wait.
  absl::Status Prefetch(uint64_t block) {
    const bool is_cached = SlotOf(block) < kInputSlots;
    Entry& entry =
        is_cached ? entries_[SlotOf(block)]
                  : *std::ranges::min_element(entries_, {}, &Entry::last_use);
    entry.last_use = ++uses_;
    if (is_cached) return absl::OkStatus();

    entry.block = block;
    const uint64_t block_size = channel_.slots().slot_size();
    const uint64_t offset = block * block_size;
    const auto length =
        static_cast<uint32_t>(std::min(block_size, input_size_ - offset));
    BMPSAN_TRY(channel_.Send(
        FrameType::kRead,
        EncodeMessage(ReadRequest{offset, length, SlotOf(block)})));
    return requests_.Add(entry.request);
  }

  // The slot with `block` in it, which is valid until the next call.
  absl::StatusOr<Bytes> Get(uint64_t block) {
    BMPSAN_TRY(Prefetch(block));
    BMPSAN_TRY(requests_.Await(entries_[SlotOf(block)].request));
    return Bytes(channel_.slots().input(SlotOf(block)));
  }

 private:
  struct Entry {
    std::optional<uint64_t> block;
    uint64_t request = 0;  // The slot has the block once this is answered.
    uint64_t last_use = 0;
  };

  // kInputSlots if there is none.
  uint32_t SlotOf(uint64_t block) const {
    return static_cast<uint32_t>(
        std::ranges::find(entries_, std::optional(block), &Entry::block) -
        entries_.begin());
  }

  Channel& channel_;
  Requests& requests_;
  const uint64_t input_size_;
  std::array<Entry, kInputSlots> entries_;  // One for each slot.
  uint64_t uses_ = 0;
};

}  // namespace bmpsan::sandbox

#endif  // BMPSAN_SANDBOX_BLOCK_CACHE_H_

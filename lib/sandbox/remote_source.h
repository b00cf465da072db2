#ifndef BMPSAN_SANDBOX_REMOTE_SOURCE_H_
#define BMPSAN_SANDBOX_REMOTE_SOURCE_H_

#include <cstdint>
#include <optional>

#include "bmpsan/io.h"
#include "pipeline/try.h"
#include "sandbox/block_cache.h"

namespace bmpsan::sandbox {

// The parent's source as a worker sees it, if it is too large for the slots. It
// reads ahead: with a round trip for each read, a file takes twice as long.
class RemoteSource final : public Source {
 public:
  RemoteSource(Channel& channel, Requests& requests, uint64_t size)
      : size_(size),
        block_size_(channel.slots().slot_size()),
        cache_(channel, requests, size) {}

  uint64_t size() const override { return size_; }

  absl::Status ReadAt(uint64_t offset,
                      absl::Span<uint8_t> room) const override {
    MutableBytes out = room;
    if (offset > size_ || out.size() > size_ - offset) {
      return absl::InternalError("a read outside the input");
    }
    if (out.empty()) return absl::OkStatus();
    const Extent read = {offset, offset + out.size()};
    for (uint64_t step = 0; !out.empty(); ++step) {
      for (uint64_t ahead = 0; ahead <= kReadAhead; ++ahead) {
        const std::optional<uint64_t> block = BlockNeededAt(step + ahead, read);
        if (block) BMPSAN_TRY(cache_.Prefetch(*block));
      }
      const uint64_t at = read.end - out.size();
      const absl::StatusOr<Bytes> block = cache_.Get(at / block_size_);
      BMPSAN_TRY(block.status());
      const Bytes piece = block->subspan(static_cast<size_t>(at % block_size_))
                              .at_most(out.size());
      CopyBytes(piece, out);
      out.remove_prefix(piece.size());
    }
    previous_ = read;
    return absl::OkStatus();
  }

 private:
  static constexpr uint64_t kReadAhead = 4;  // In blocks.
  static_assert(kReadAhead < kInputSlots);

  struct Extent {
    uint64_t start = 0;
    uint64_t end = 0;
  };

  // The blocks in the order in which they will be needed: first those of
  // `read`. If that adjoins the previous read it is a band of rows, and the
  // next bands follow. In a top-down file they lie before it.
  std::optional<uint64_t> BlockNeededAt(uint64_t step, Extent read) const {
    const uint64_t first = read.start / block_size_;
    const uint64_t last = (read.end - 1) / block_size_;
    const bool goes_forwards =
        previous_.start < read.start && read.start <= previous_.end;
    const bool goes_backwards =
        read.start < previous_.start && previous_.start <= read.end;
    const uint64_t furthest = goes_forwards ? (size_ - 1) / block_size_ : last;
    if (first + step <= furthest) return first + step;
    if (goes_backwards && step <= last) return last - step;
    return std::nullopt;
  }

  const uint64_t size_;
  const uint64_t block_size_;
  mutable BlockCache cache_;
  mutable Extent previous_;
};

}  // namespace bmpsan::sandbox

#endif  // BMPSAN_SANDBOX_REMOTE_SOURCE_H_

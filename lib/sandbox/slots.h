// The memory that a parent shares with one worker, through which large files
// cross.

#ifndef BMPSAN_SANDBOX_SLOTS_H_
#define BMPSAN_SANDBOX_SLOTS_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "bytes/span.h"

namespace bmpsan::sandbox {

inline constexpr uint32_t kInputSlots = 6;
inline constexpr uint32_t kOutputSlots = 4;
inline constexpr uint32_t kAllSlots = kInputSlots + kOutputSlots;
// Of a real worker. The fuzzers have small ones.
inline constexpr size_t kSlotSize = size_t{256} << 10;
inline constexpr size_t kSharedSize = kAllSlots * kSlotSize;

// The input's slots come first. A mapping can be grown only at its end, so a
// worker cannot stretch the one that it may write over them.
class Slots {
 public:
  explicit Slots(MutableBytes memory) : memory_(memory) {}

  MutableBytes input(uint32_t index) const { return At(index); }
  MutableBytes output(uint32_t index) const { return At(kInputSlots + index); }

 private:
  MutableBytes At(uint32_t index) const {
    const size_t size = memory_.size() / kAllSlots;
    return memory_.subspan(index * size, size);
  }

  MutableBytes memory_;
};

// Copies as much as both have, and says how much. For a longer piece glibc
// would use `rep movsb`, which on Zen 3 is ten times slower if the target lies
// just past the source in its page, as a large allocation does to a slot.
inline size_t CopyInPieces(Bytes from, MutableBytes to) {
  constexpr size_t kPiece = 2048;
  const size_t count = std::min(from.size(), to.size());
  for (size_t at = 0; at < count; at += kPiece) {
    const Bytes piece = from.first(count).subspan(at).at_most(kPiece);
    CopyBytes(piece, to.subspan(at));
  }
  return count;
}

}  // namespace bmpsan::sandbox

#endif  // BMPSAN_SANDBOX_SLOTS_H_

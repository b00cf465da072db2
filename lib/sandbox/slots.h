#ifndef BMPSAN_SANDBOX_SLOTS_H_
#define BMPSAN_SANDBOX_SLOTS_H_

#include <cstddef>
#include <cstdint>

#include "bytes/span.h"

namespace bmpsan::sandbox {

inline constexpr uint32_t kInputSlots = 6;
inline constexpr uint32_t kOutputSlots = 4;
inline constexpr uint32_t kAllSlots = kInputSlots + kOutputSlots;
// The fuzzers use smaller slots, so that small files take several.
inline constexpr size_t kSlotSize = size_t{256} << 10;
inline constexpr size_t kSharedSize = kAllSlots * kSlotSize;

// The memory through which the input and the output pass, in blocks. A slot
// holds one block. The input's slots, which a worker may only read, come first:
// mremap grows a mapping only at its end, so the writable one can never cover
// them.
struct Slots {
  size_t slot_size() const { return memory.size() / kAllSlots; }
  MutableBytes inputs() const {
    return memory.first(kInputSlots * slot_size());
  }
  MutableBytes outputs() const {
    return memory.last(kOutputSlots * slot_size());
  }
  MutableBytes input(uint32_t slot) const {
    return inputs().subspan(slot * slot_size(), slot_size());
  }
  // Where the output from `offset` to the end of its block lies. The blocks
  // take the slots in turn.
  MutableBytes OutputAt(uint64_t offset) const {
    const auto start = static_cast<size_t>(offset % outputs().size());
    return outputs().subspan(start, slot_size() - start % slot_size());
  }

  MutableBytes memory;
  // If not, each process has slots of its own, and Channel copies the blocks.
  bool is_shared = true;
};

}  // namespace bmpsan::sandbox

#endif  // BMPSAN_SANDBOX_SLOTS_H_

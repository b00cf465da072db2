// The loops that touch every byte. Each takes whole rows of checked length, and
// knows nothing of files.

#ifndef BMPSAN_SIMD_KERNELS_H_
#define BMPSAN_SIMD_KERNELS_H_

#include <cstddef>
#include <cstdint>

#include "absl/container/inlined_vector.h"
#include "absl/functional/function_ref.h"
#include "bytes/span.h"
#include "simd/tables.h"

namespace bmpsan {

// The AND and the OR of all of a row's 4-byte pixels.
struct PixelBits {
  uint32_t all = 0xFFFFFFFF;
  uint32_t any = 0;

  friend bool operator==(const PixelBits&, const PixelBits&) = default;
};

using PositionVisitor = absl::FunctionRef<void(size_t)>;

// One implementation of every kernel. `in` and `out` never overlap.
struct Kernels {
  const char* name;

  // The position of the first byte that is not in `set`, or the size of `in`.
  size_t (*find_outside)(const ByteSet& set, Bytes in);

  // `out` is as long as `in`.
  void (*map_bytes)(const ByteMap& map, Bytes in, MutableBytes out);

  // The same for each half of a byte. `map` has 16 entries, all below 16.
  void (*map_nibbles)(const ByteMap& map, Bytes in, MutableBytes out);

  // Makes a byte of each half of a byte, the high half first, by the first 16
  // entries of `map`. `out` is twice as long as `in`, or one byte less.
  void (*spread_nibbles)(const ByteMap& map, Bytes in, MutableBytes out);

  // Joins each two values below 16 into a byte, the first in the high bits.
  // `in` is twice as long as `out`.
  void (*pack_nibbles)(Bytes in, MutableBytes out);

  // `in` and `out` hold as many pixels. Returns the OR of those in `in`.
  uint32_t (*unpack)(const Unpacking& how, Bytes in, MutableBytes out);

  // Copies the first three bytes of each four. Returns the OR of the pixels.
  uint32_t (*drop_fourth_byte)(Bytes in, MutableBytes out);

  // Copies pixels of 3 or 4 bytes as 4, of which a new one is 255. `swap`
  // exchanges the first and the third.
  void (*to_four_bytes)(size_t in_size, bool swap, Bytes in, MutableBytes out);

  // Copies 4-byte pixels, as zeros where alpha is 0. True if that changed any.
  bool (*clear_transparent)(Bytes in, MutableBytes out);

  // Copies bytes, with the lowest bit flipped in those that are in `set`, which
  // does not hold 0. True if there were any.
  bool (*defuse)(ByteSet set, Bytes in, MutableBytes out);

  PixelBits (*fold_pixels)(Bytes in);

  // Visits, in order, each position whose Prefilter::kWidth bytes lie in `in`
  // and pass the filter. `visit` may change the byte at its position.
  void (*find_candidates)(const Prefilter& filter, Bytes in,
                          PositionVisitor visit);
};

// Plain loops, which define what every other implementation must give.
const Kernels& ScalarKernels();

// All that this processor runs, from the fastest to the scalar ones.
absl::InlinedVector<const Kernels*, 5> SupportedKernels();

inline const Kernels& BestKernels() {
  static const Kernels& best = **SupportedKernels().begin();
  return best;
}

}  // namespace bmpsan

#endif  // BMPSAN_SIMD_KERNELS_H_

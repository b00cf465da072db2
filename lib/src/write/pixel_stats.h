#ifndef BMPSAN_WRITE_PIXEL_STATS_H_
#define BMPSAN_WRITE_PIXEL_STATS_H_

#include <array>
#include <cstdint>

#include "absl/container/inlined_vector.h"
#include "picture/band.h"
#include "picture/output_format.h"
#include "simd/kernels.h"

namespace bmpsan {

using UsedIndexes = absl::InlinedVector<uint8_t, 256>;

// Whether the output depends on the indexes that rows of `depth` use.
bool UsedIndexesMatter(const Palette& palette, uint32_t depth,
                       const OutputRules& rules);

// What the canonical form depends on, and only the pixels can tell: the indexes
// that they use, and whether their alpha means anything.
class PixelStats {
 public:
  // For rows of `depth`. Without `counts_indexes`, all are taken to be used.
  PixelStats(uint32_t depth, AlphaKind alpha_kind, bool counts_indexes);

  // For the same picture, with no rows yet.
  PixelStats Blank() const { return {depth_, alpha_kind_, counts_indexes_}; }

  // Once settled, this costs nothing.
  void Add(const Band& band);

  // Whether more rows can change nothing.
  bool settled() const { return settled_; }

  uint32_t depth() const { return depth_; }
  UsedIndexes UsedList() const;
  bool HasEveryIndexOf(const PixelStats& other) const;

  AlphaKind alpha_kind() const { return alpha_kind_; }
  // Whether the rows so far need 32 bits, and whether any more rows would too.
  bool has_alpha() const;
  bool proves_alpha() const { return depth_ == 32 && settled_; }
  // Whether declared alpha is 0 throughout while some colour is not black, so
  // that it is not meant as alpha.
  bool alpha_hides_all_colours() const;

 private:
  void AddIndexes(const Band& band);
  void AddEachByte(Bytes bytes);
  void AddNewBytes(Bytes bytes);

  uint32_t depth_;
  AlphaKind alpha_kind_;
  bool counts_indexes_;
  bool settled_;
  std::array<bool, 256> used_ = {};
  uint64_t bytes_added_ = 0;
  ByteSet seen_bytes_;  // Byte values whose indexes are in `used_`.
  PixelBits bits_;
};

}  // namespace bmpsan

#endif  // BMPSAN_WRITE_PIXEL_STATS_H_

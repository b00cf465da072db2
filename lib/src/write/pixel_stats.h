#ifndef BMPSAN_WRITE_PIXEL_STATS_H_
#define BMPSAN_WRITE_PIXEL_STATS_H_

#include <array>
#include <cstdint>

#include "picture/band.h"
#include "simd/kernels.h"

namespace bmpsan {

using IndexSet = std::array<bool, 256>;

// What the canonical form depends on, and only the pixels can tell: the indexes
// that they use, and whether their alpha means anything.
class PixelStats {
 public:
  enum class Alpha : uint8_t {
    kOpaque,
    kUsed,
    kAllZero,  // While some colour is not black, so it is not meant as alpha.
  };

  // Where `palette` is null or the grey ramp, the canonical form is the same
  // whichever indexes are used, and all are taken to be. `palette` must outlive
  // this object. A picture with a mask is never `kAllZero`, because making it
  // opaque would show what the mask hides. Its decoder applies that rule first.
  explicit PixelStats(const Palette* palette, bool has_mask = false)
      : palette_(palette), has_mask_(has_mask) {}

  // For the same picture, with no rows yet.
  PixelStats Blank() const { return PixelStats(palette_, has_mask_); }

  // Once settled, this costs nothing.
  void Add(const Band& band);

  // Whether more rows can change nothing.
  bool settled() const { return settled_; }

  uint32_t depth() const { return depth_; }
  const IndexSet& used() const { return used_; }
  Alpha alpha() const;

  bool Agrees(const PixelStats& other) const {
    return depth_ == other.depth_ && used_ == other.used_ &&
           alpha() == other.alpha();
  }

 private:
  void AddIndexes(const Band& band);
  void AddEachByte(Bytes bytes);
  void AddNewBytes(Bytes bytes);

  const Palette* palette_;
  bool has_mask_;
  uint32_t depth_ = 0;
  bool settled_ = false;
  IndexSet used_ = {};
  uint64_t bytes_added_ = 0;
  ByteSet seen_bytes_;  // Byte values whose indexes are in `used_`.
  PixelBits bits_;
};

}  // namespace bmpsan

#endif  // BMPSAN_WRITE_PIXEL_STATS_H_

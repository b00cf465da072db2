// The one form in which a Windows icon is written.

#ifndef BMPSAN_WRITE_CANONICAL_ICON_H_
#define BMPSAN_WRITE_CANONICAL_ICON_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "bytes/span.h"
#include "picture/output_format.h"

namespace bmpsan {

// A whole file, which depends on nothing but its members' sides and pixels.
class CanonicalIcon {
 public:
  // `sides` are in order, and each is from 1 to kLargestIconSide.
  explicit CanonicalIcon(std::vector<Dimensions> sides);

  static uint64_t SizeFor(const std::vector<Dimensions>& sides);

  // The directory and the members' headers, without the rows between them.
  std::vector<uint8_t> Headers() const;

  // For the caller to fill: blue, green, red and alpha, from the bottom up.
  MutableBytes Pixels(size_t member);
  MutableBytes PixelsAndMask(size_t member);
  size_t PixelsOffset(size_t member) const {
    return offsets_[member] + kMemberHeaderSize;
  }

  // Sets the AND masks, which begin clear, from alpha. Their bits could spell
  // anything, so under `defuse` a mask is set only where a reader would
  // otherwise see no alpha.
  void BuildMasks(bool defuse);

  Bytes bytes() const { return bytes_; }

 private:
  std::vector<Dimensions> sides_;
  std::vector<size_t> offsets_;
  std::vector<uint8_t> bytes_;
};

}  // namespace bmpsan

#endif  // BMPSAN_WRITE_CANONICAL_ICON_H_

#ifndef BMPSAN_BYTES_READER_H_
#define BMPSAN_BYTES_READER_H_

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>

#include "bytes/span.h"

namespace bmpsan {

// A view of input bytes that only shrinks, and knows where in the file it is.
//
// No call can leave the view: each takes what is there, and bytes that are not
// there read as zero. A caller that must tell the difference asks size() first.
class Reader {
 public:
  Reader() = default;
  explicit Reader(Bytes bytes, uint64_t offset = 0)
      : bytes_(bytes), offset_(offset) {}

  uint64_t offset() const { return offset_; }
  size_t size() const { return bytes_.size(); }
  bool empty() const { return bytes_.empty(); }
  Bytes bytes() const { return bytes_; }

  // Splits off the next `count` bytes, or all that are left.
  Reader Take(size_t count) {
    const Reader taken(bytes_.at_most(count), offset_);
    bytes_.remove_prefix(taken.size());
    offset_ += taken.size();
    return taken;
  }

  // Like Take, from `skip` bytes on, and leaves this view as it is.
  Reader Slice(size_t skip, size_t count) const {
    Reader rest = *this;
    rest.Take(skip);
    return rest.Take(count);
  }

  uint8_t U8() { return empty() ? 0 : Take(1).bytes_.front(); }

  // A little-endian number of up to 4 bytes.
  uint32_t Number(size_t width) {
    const Bytes taken = Take(width).bytes_;
    uint32_t value = 0;
    for (size_t i = 0; i < taken.size(); ++i) {
      value |= uint32_t{taken[i]} << (8 * i);
    }
    return value;
  }

  // The same with the highest byte first, as PNG has it.
  uint32_t BigEndianNumber(size_t width) {
    uint32_t value = 0;
    for (size_t i = 0; i < width; ++i) value = value << 8 | U8();
    return value;
  }

  template <size_t kCount>
  std::array<uint8_t, kCount> TakeArray() {
    std::array<uint8_t, kCount> taken = {};
    if (size() >= kCount) [[likely]] {
      // A copy of a known size compiles to one load.
      CopyBytes(bytes_.first(kCount), taken);
      Take(kCount);
    } else {
      Take(kCount).CopyTo(taken);
    }
    return taken;
  }

  // The little-endian number of kWidth bytes that lies `skip` bytes on.
  template <size_t kWidth>
  uint32_t NumberAt(size_t skip) const {
    if (skip > size() || size() - skip < kWidth) [[unlikely]] {
      return Slice(skip, kWidth).Number(kWidth);
    }
    // In this form it compiles to one load.
    std::array<uint8_t, 4> four = {};
    CopyBytes(bytes_.subspan(skip, kWidth), four);
    return uint32_t{four[0]} | uint32_t{four[1]} << 8 |
           uint32_t{four[2]} << 16 | uint32_t{four[3]} << 24;
  }

  bool AllZero() const {
    return std::ranges::all_of(bytes_, [](uint8_t byte) { return byte == 0; });
  }

  bool Equals(Bytes other) const { return bytes_ == other; }

  // Copies to the start of `out` as much as both hold, and says how much.
  size_t CopyTo(MutableBytes out) const {
    const Bytes copied = bytes_.at_most(out.size());
    CopyBytes(copied, out);
    return copied.size();
  }

 private:
  Bytes bytes_;
  uint64_t offset_ = 0;
};

}  // namespace bmpsan

#endif  // BMPSAN_BYTES_READER_H_

#ifndef BMPSAN_BYTES_READER_H_
#define BMPSAN_BYTES_READER_H_

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>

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
      : data_(bytes.data()), size_(bytes.size()), offset_(offset) {}

  uint64_t offset() const { return offset_; }
  size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  Bytes bytes() const { return {data_, size_}; }

  // Splits off the next `count` bytes, or all that are left.
  Reader Take(size_t count) {
    count = std::min(count, size_);
    const Reader taken(Bytes(data_, count), offset_);
    data_ += count;
    size_ -= count;
    offset_ += count;
    return taken;
  }

  // Like Take, from `skip` bytes on, and leaves this view as it is.
  Reader Slice(size_t skip, size_t count) const {
    Reader rest = *this;
    rest.Take(skip);
    return rest.Take(count);
  }

  uint8_t U8() { return empty() ? 0 : *Take(1).data_; }

  // A little-endian number of up to 4 bytes.
  uint32_t Number(size_t width) {
    const Reader taken = Take(width);
    uint32_t value = 0;
    for (size_t i = 0; i < taken.size_; ++i) {
      value |= uint32_t{taken.data_[i]} << (8 * i);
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
    if (size_ >= kCount) [[likely]] {
      std::memcpy(taken.data(), Take(kCount).data_, kCount);
    } else {
      Take(kCount).CopyTo(absl::MakeSpan(taken));
    }
    return taken;
  }

  bool AllZero() const {
    return std::all_of(data_, data_ + size_, [](uint8_t b) { return b == 0; });
  }

  bool Equals(Bytes other) const { return bytes() == other; }

  // Copies to the start of `out` as much as both hold, and says how much.
  size_t CopyTo(MutableBytes out) const {
    const size_t count = std::min(size_, out.size());
    std::copy_n(data_, count, out.data());
    return count;
  }

 private:
  const uint8_t* data_ = nullptr;
  size_t size_ = 0;
  uint64_t offset_ = 0;
};

}  // namespace bmpsan

#endif  // BMPSAN_BYTES_READER_H_

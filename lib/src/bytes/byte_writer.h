#ifndef BMPSAN_BYTES_BYTE_WRITER_H_
#define BMPSAN_BYTES_BYTE_WRITER_H_

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>

#include "bytes/span.h"

namespace bmpsan {

// Appends little-endian numbers.
class ByteWriter {
 public:
  explicit ByteWriter(MutableBytes out) : rest_(out) {}

  template <size_t kWidth = 4>
  void Put(uint64_t value) {
    std::array<uint8_t, kWidth> bytes;
    for (size_t i = 0; i < kWidth; ++i) {
      bytes[i] = static_cast<uint8_t>(value >> (8 * i));
    }
    CopyBytes(bytes, rest_);
    rest_.remove_prefix(kWidth);
  }

  void PutAll(Span<const uint32_t> values) {
    if constexpr (std::endian::native == std::endian::little) {
      CopyBytes(AsBytes(values), rest_);
      rest_.remove_prefix(4 * values.size());
    } else {
      for (const uint32_t value : values) Put(value);
    }
  }

 private:
  MutableBytes rest_;
};

}  // namespace bmpsan

#endif  // BMPSAN_BYTES_BYTE_WRITER_H_

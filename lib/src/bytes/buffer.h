#ifndef BMPSAN_BYTES_BUFFER_H_
#define BMPSAN_BYTES_BUFFER_H_

#include <cstddef>
#include <cstdint>
#include <memory>

#include "bytes/span.h"

namespace bmpsan {

// Scratch memory that is reserved when it is first needed. It is not cleared:
// whoever asks for bytes writes them all before they are read.
class Buffer {
 public:
  // Earlier contents are lost if the buffer has to grow.
  MutableBytes Get(size_t size) {
    if (size > capacity_) {
      bytes_ = std::make_unique_for_overwrite<uint8_t[]>(size);
      capacity_ = size;
    }
// SAFETY: `size` is at most the capacity by now.
#pragma clang unsafe_buffer_usage begin
    return {bytes_.get(), size};
#pragma clang unsafe_buffer_usage end
  }

 private:
  std::unique_ptr<uint8_t[]> bytes_;
  size_t capacity_ = 0;
};

}  // namespace bmpsan

#endif  // BMPSAN_BYTES_BUFFER_H_

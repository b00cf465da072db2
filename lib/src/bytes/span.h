#ifndef BMPSAN_BYTES_SPAN_H_
#define BMPSAN_BYTES_SPAN_H_

#include <cstdint>

#include "absl/strings/string_view.h"
#include "absl/types/span.h"

namespace bmpsan {

using Bytes = absl::Span<const uint8_t>;
using MutableBytes = absl::Span<uint8_t>;

inline absl::string_view AsText(Bytes bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

}  // namespace bmpsan

#endif  // BMPSAN_BYTES_SPAN_H_

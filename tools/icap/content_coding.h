// Undoes a Content-Encoding, with zlib, Brotli and Zstandard.

#ifndef BMPSAN_TOOLS_ICAP_CONTENT_CODING_H_
#define BMPSAN_TOOLS_ICAP_CONTENT_CODING_H_

#include <cstddef>
#include <cstdint>
#include <string>

#include "absl/strings/string_view.h"

namespace bmpsan::icap {

enum class Coding : uint8_t {
  kIdentity,
  kGzip,
  kDeflate,
  kBrotli,
  kZstd,
  kUnknown,  // Any other, or several.
};

// From the value of a Content-Encoding header, which may be empty.
Coding ParseCoding(absl::string_view header);

struct Decompressed {
  enum class End : uint8_t { kComplete, kCutShort, kOverLimit, kBroken };

  std::string bytes;  // All that came out, whatever the end.
  End end = End::kBroken;
};

// Stops once it has more than `limit` bytes. kIdentity and kUnknown are broken.
Decompressed Decompress(Coding coding, absl::string_view body, size_t limit);

}  // namespace bmpsan::icap

#endif  // BMPSAN_TOOLS_ICAP_CONTENT_CODING_H_

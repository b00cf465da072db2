// Files that are made to take as much work as they can for a small picture.

#ifndef BMPSAN_TESTS_SUPPORT_COSTLY_H_
#define BMPSAN_TESTS_SUPPORT_COSTLY_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "support/builder.h"

namespace bmpsan::test {

// `pattern` as often as it fits in `size` bytes.
Bytes Repeated(const Bytes& pattern, size_t size);

// A bitmap without its pixel data, which is to be appended to the file.
Bitmap HeadersOf(const Form& form, uint32_t width = 1, uint32_t height = 1);

// An array of one pixel, and then `copies` of `member` that all have `data`.
// `member` is made of HeadersOf.
Bytes SharingArray(const Member& member, size_t copies, const Bytes& data);

// One pixel, and then `size` bytes of RLE deltas. Costs are measured against
// this.
Bytes DeltaFile(size_t size);

// A Windows icon whose entries share a bitmap of `size` bytes. It has no alpha
// and its mask is cut short, so the parser looks at all its pixels.
Bytes IconOfOneBitmap(size_t size);

struct CostlyFile {
  std::string name;  // Ends in .bmp or .ico. Member 0 of a .bmp is small.
  Bytes bytes;
};

// Each has up to about `size` bytes.
std::vector<CostlyFile> CostlyFiles(size_t size);

}  // namespace bmpsan::test

#endif  // BMPSAN_TESTS_SUPPORT_COSTLY_H_

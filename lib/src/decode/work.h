// What decoding costs, in the steps of a WorkBudget. Each function that returns
// false has reported `limit-work`, and the work must not be done.

#ifndef BMPSAN_DECODE_WORK_H_
#define BMPSAN_DECODE_WORK_H_

#include <cstdint>

#include "bytes/reader.h"
#include "bytes/span.h"
#include "parse/context.h"
#include "parse/layout.h"

namespace bmpsan {

// Adds the `written` pictures to the budget, and charges all that the headers
// tell of the work on `layout`.
[[nodiscard]] bool ChargeForPictures(const Context& context,
                                     const Layout& layout,
                                     Span<const Picture* const> written);

// For `steps` of work on the pixel data of `bitmap`.
bool ChargeForPixels(const Context& context, const Bitmap& bitmap,
                     uint64_t steps);

// Decodes an RLE or Huffman stream that is not written, and reports its faults.
// Only decoding finds its end, so it is charged after each row, and given up
// when the budget runs out.
StreamLengths ValidateStream(const Context& context, const Bitmap& bitmap);

// For the scans of an embedded JPEG, each of which walks the whole picture.
[[nodiscard]] bool ChargeForScans(const Context& context,
                                  const ImageInfo& image, Reader jpeg);

// For reading an ICC profile, and comparing it with sRGB.
[[nodiscard]] bool ChargeForProfile(const Context& context, ByteRange profile);

// For making a transform from an ICC profile.
[[nodiscard]] bool ChargeForTransform(const Context& context,
                                      ByteRange profile);

}  // namespace bmpsan

#endif  // BMPSAN_DECODE_WORK_H_

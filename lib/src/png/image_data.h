// Compresses a picture into IDAT chunks that hold no opener.
//
// Compressed data has a place that cannot be cut about once in 18 MB, by chance
// alone. So the scanlines are compressed in segments, and a segment that has
// such a place is compressed again in another way.

#ifndef BMPSAN_PNG_IMAGE_DATA_H_
#define BMPSAN_PNG_IMAGE_DATA_H_

#include <cstdint>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "bmpsan/extensions.h"
#include "png/scanlines.h"

namespace bmpsan::png {

// Gives `take` the chunks of each segment in turn. False if every way to
// compress some segment has failed, which takes pixels that were made for that.
absl::StatusOr<bool> WriteImageData(
    const Band& picture, const Palette& palette, const Preamble& preamble,
    const Compressor& compressor,
    absl::FunctionRef<absl::Status(std::vector<uint8_t>)> take);

}  // namespace bmpsan::png

#endif  // BMPSAN_PNG_IMAGE_DATA_H_

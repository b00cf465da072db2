// What libspng passes over in silence: where a PNG ends, its tRNS chunks, and
// all of the image data that follows the last pixel.

#ifndef BMPSAN_CODECS_PNG_CHUNKS_H_
#define BMPSAN_CODECS_PNG_CHUNKS_H_

#include <cstdint>

#include "absl/status/statusor.h"
#include "codecs/embedded.h"

namespace bmpsan::codecs {

struct PngChunks {
  uint64_t transparency_chunks = 0;  // Those that are not empty.
};

// Fails unless the image data inflates to at least `data_size` bytes, with the
// right checksum. Its memory is constant. The chunks' own checksums and their
// order are left to libspng.
absl::StatusOr<PngChunks> ValidatePngChunks(Bytes stream, uint64_t data_size,
                                            Canvas& canvas);

}  // namespace bmpsan::codecs

#endif  // BMPSAN_CODECS_PNG_CHUNKS_H_

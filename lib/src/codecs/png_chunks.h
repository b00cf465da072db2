// What libspng passes over in silence: where a PNG ends, its tRNS chunks, and
// all of the image data that follows the last pixel. Also keeps from libspng
// the chunks that it has no need to read.

#ifndef BMPSAN_CODECS_PNG_CHUNKS_H_
#define BMPSAN_CODECS_PNG_CHUNKS_H_

#include <cstdint>

#include "absl/status/statusor.h"
#include "bytes/reader.h"
#include "codecs/embedded.h"

namespace bmpsan::codecs {

struct PngChunks {
  uint64_t transparency_chunks = 0;  // Those that are not empty.
};

// Fails unless the image data inflates to at least `data_size` bytes, with the
// right checksum. Its memory is constant. The order of the chunks, and the
// checksums of those that are not discarded, are left to libspng.
absl::StatusOr<PngChunks> ValidatePngChunks(Bytes stream, uint64_t data_size,
                                            Canvas& canvas);

// Gives a PNG's bytes, with an empty chunk of an unknown type in place of each
// one that cannot change the pixels. libspng would inflate text and profiles.
class PngWithoutMetadata {
 public:
  explicit PngWithoutMetadata(Bytes stream);

  // False if the stream ends before `out` is full.
  bool Read(MutableBytes out);

 private:
  Reader rest_;
  Reader piece_;  // What is left of the signature, or of one chunk.
};

}  // namespace bmpsan::codecs

#endif  // BMPSAN_CODECS_PNG_CHUNKS_H_

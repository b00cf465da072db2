// The parts of a file that only the caller's extensions can read.

#ifndef BMPSAN_DECODE_EMBEDDED_H_
#define BMPSAN_DECODE_EMBEDDED_H_

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "bmpsan/extensions.h"
#include "decode/decoder.h"

namespace bmpsan {

// The pixels of an embedded JPEG or PNG. Absent, with a finding to say why, if
// there are none to be had. Claims the stream, whose end only decoding finds.
// Empty for any other bitmap.
std::optional<std::vector<uint8_t>> DecodeEmbedded(Context& context,
                                                   const Bitmap& bitmap);

// Gives those pixels as rows.
std::unique_ptr<Decoder> OpenEmbedded(const ImageInfo& image, Bytes rgba);

// Reports what becomes of the profile at `range`, and returns its transform if
// it is to be applied. `converter` may be null.
std::unique_ptr<ColourTransform> OpenProfile(Context& context, ByteRange range,
                                             const ProfileConverter* converter);

}  // namespace bmpsan

#endif  // BMPSAN_DECODE_EMBEDDED_H_

// The parts of a file that only the caller's extensions can read.

#ifndef BMPSAN_DECODE_EMBEDDED_H_
#define BMPSAN_DECODE_EMBEDDED_H_

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "bmpsan/extensions.h"
#include "decode/decoder.h"
#include "parse/context.h"

namespace bmpsan {

// The pixels of an embedded JPEG or PNG, or an empty vector for any other
// bitmap. Absent, with a finding to say why, if it cannot be decoded. Adds the
// stream's length to `streams`.
std::optional<std::vector<uint8_t>> DecodeEmbedded(const Context& context,
                                                   const Bitmap& bitmap,
                                                   StreamLengths& streams);

// Gives those pixels as rows.
std::unique_ptr<Decoder> OpenEmbedded(const ImageInfo& image, Bytes rgba);

// Reports what becomes of the profile at `range`, and returns its transform if
// it is to be applied. `converter` may be null.
std::unique_ptr<ColourTransform> OpenProfile(const Context& context,
                                             ByteRange range,
                                             const ProfileConverter* converter);

}  // namespace bmpsan

#endif  // BMPSAN_DECODE_EMBEDDED_H_

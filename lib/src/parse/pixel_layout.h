// Decides where a bitmap's tables and rows lie.
//
// Some writers lay out a file in one way and declare another. Where the
// declared layout does not account for the file's bytes, a short list of other
// layouts is tried, and one is taken only if the file's length and its bytes
// are evidence for it. docs/formats.md has the list.

#ifndef BMPSAN_PARSE_PIXEL_LAYOUT_H_
#define BMPSAN_PARSE_PIXEL_LAYOUT_H_

#include <cstdint>

#include "parse/context.h"
#include "parse/header.h"
#include "parse/palette.h"
#include "parse/room.h"

namespace bmpsan {

struct PixelLayout {
  PaletteTable palette;
  uint64_t palette_limit = kSaturated;  // No entry lies past it.
  uint64_t start = 0;                   // Of the pixels.
  uint64_t stride = 0;  // Of uncompressed rows; at least their pixels.
};

// Reports any layout but the declared one. `header` describes a picture.
PixelLayout ChoosePixelLayout(ParseContext& context, const Header& header,
                              const Room& room);

// Whether `bytes`, which should be the masks after a 40-byte header, are the
// first pixels. This is asked early, as it decides where a header ends.
bool MasksAreMissing(const ParseContext& context, const Header& header,
                     Reader bytes);

// Where `header` says that the pixel data starts, and how many bytes it has.
// The length is 0 if it does not say.
uint64_t DeclaredStart(const Header& header);
uint64_t DeclaredLength(const Header& header);

// For a header that describes no picture: reports a bfOffBits that points where
// no pixels can be.
void ValidatePixelOffset(ParseContext& context, const Field& offset);

}  // namespace bmpsan

#endif  // BMPSAN_PARSE_PIXEL_LAYOUT_H_

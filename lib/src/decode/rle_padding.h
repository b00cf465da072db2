// Java's ImageIO miscounts the bytes of an RLE4 literal that has an odd number
// of pixels, which it writes only at the end of a row. It then adds a pad byte
// where none belongs, and leaves it out where one does.

#ifndef BMPSAN_DECODE_RLE_PADDING_H_
#define BMPSAN_DECODE_RLE_PADDING_H_

#include <cstdint>

#include "bytes/input.h"
#include "parse/layout.h"
#include "parse/rle_command.h"

namespace bmpsan {

// Whether `command`, which starts at column `x`, is such a literal.
inline bool IsOddLiteralAtEndOfRow(const RawRleCommand& command, uint64_t x,
                                   uint64_t width) {
  return command.kind == RleCommand::Kind::kLiteral && !command.cut_short &&
         command.count % 2 != 0 && x + command.count == width;
}

// Whether the RLE4 data of `bitmap` fills every row exactly and ends with its
// room if those pad bytes are taken as inverted, and does not as it is written.
bool PadBytesAreInverted(const Bitmap& bitmap, Input& input);

}  // namespace bmpsan

#endif  // BMPSAN_DECODE_RLE_PADDING_H_

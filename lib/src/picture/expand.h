#ifndef BMPSAN_PICTURE_EXPAND_H_
#define BMPSAN_PICTURE_EXPAND_H_

#include <cstdint>

#include "bytes/span.h"
#include "picture/picture.h"

namespace bmpsan {

// Turns a row of any format into blue, green, red and alpha. `bgra` has four
// bytes for each pixel.
void ExpandToBgra(RowFormat format, const Palette& palette, Bytes row,
                  MutableBytes bgra);

// Turns a row of indexes into blue, green and red.
void ExpandToBgr(RowFormat format, const Palette& palette, Bytes row,
                 MutableBytes bgr);

// Between BGRA and RGBA. `out` may be `in`.
void SwapRedAndBlue(Bytes in, MutableBytes out);

}  // namespace bmpsan

#endif  // BMPSAN_PICTURE_EXPAND_H_

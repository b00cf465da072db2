#ifndef BMPSAN_DECODE_ICON_H_
#define BMPSAN_DECODE_ICON_H_

#include <memory>

#include "decode/decoder.h"

namespace bmpsan {

// An OS/2 icon or pointer. Its rows have alpha if its mask hides any pixel, and
// are otherwise those of its colour bitmap, or of the mask's XOR half.
std::unique_ptr<Decoder> OpenIcon(const Picture& icon, const Supply& supply);

}  // namespace bmpsan

#endif  // BMPSAN_DECODE_ICON_H_

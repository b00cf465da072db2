#ifndef BMPSAN_DECODE_LINEAR_LIGHT_H_
#define BMPSAN_DECODE_LINEAR_LIGHT_H_

#include "bytes/reader.h"
#include "bytes/span.h"

namespace bmpsan {

// Turns 64-bit pixels, four fixed-point numbers in linear light, into sRGB with
// a byte a channel. `stored` is twice as long as `bgra`.
void FromLinearLight(Reader stored, MutableBytes bgra);

}  // namespace bmpsan

#endif  // BMPSAN_DECODE_LINEAR_LIGHT_H_

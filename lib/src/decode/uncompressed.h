#ifndef BMPSAN_DECODE_UNCOMPRESSED_H_
#define BMPSAN_DECODE_UNCOMPRESSED_H_

#include <memory>

#include "decode/decoder.h"

namespace bmpsan {

std::unique_ptr<Decoder> OpenUncompressed(const Bitmap& bitmap,
                                          const Supply& supply);

}  // namespace bmpsan

#endif  // BMPSAN_DECODE_UNCOMPRESSED_H_

#ifndef BMPSAN_DECODE_RLE_H_
#define BMPSAN_DECODE_RLE_H_

#include <memory>

#include "decode/row_stream.h"

namespace bmpsan {

// RLE4, RLE8 or RLE24, by the bitmap's depth.
std::unique_ptr<RowStream> OpenRle(const Bitmap& bitmap, Input& input);

}  // namespace bmpsan

#endif  // BMPSAN_DECODE_RLE_H_

#ifndef BMPSAN_DECODE_HUFFMAN_H_
#define BMPSAN_DECODE_HUFFMAN_H_

#include <memory>

#include "decode/row_stream.h"

namespace bmpsan {

// OS/2's Huffman 1D: the one-dimensional coding of Group 3 fax.
std::unique_ptr<RowStream> OpenHuffman(const Bitmap& bitmap, Input& input);

}  // namespace bmpsan

#endif  // BMPSAN_DECODE_HUFFMAN_H_

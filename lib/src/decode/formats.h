// How to open each kind of pixel data. Only decode/ needs to tell them apart.

#ifndef BMPSAN_DECODE_FORMATS_H_
#define BMPSAN_DECODE_FORMATS_H_

#include <memory>

#include "decode/decoder.h"
#include "decode/row_stream.h"

namespace bmpsan {

std::unique_ptr<Decoder> OpenUncompressed(const Bitmap& bitmap, Input& input);

// RLE4, RLE8 or RLE24, by the bitmap's depth.
std::unique_ptr<RowStream> OpenRle(const Bitmap& bitmap, Input& input);

// OS/2's Huffman 1D: the one-dimensional coding of Group 3 fax.
std::unique_ptr<RowStream> OpenHuffman(const Bitmap& bitmap, Input& input);

// An icon's rows have alpha if its AND mask hides any pixel. Otherwise they are
// those of its colour bitmap, or in a monochrome icon those of the XOR mask.
std::unique_ptr<Decoder> OpenOs2Icon(const Picture& icon, Input& input,
                                     Bytes embedded_rgba);
std::unique_ptr<Decoder> OpenWindowsIconMember(const Picture& member,
                                               Input& input,
                                               Bytes embedded_rgba);

}  // namespace bmpsan

#endif  // BMPSAN_DECODE_FORMATS_H_

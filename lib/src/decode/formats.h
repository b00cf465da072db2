// How to open each kind of pixel data. Only decode/ needs to tell them apart.

#ifndef BMPSAN_DECODE_FORMATS_H_
#define BMPSAN_DECODE_FORMATS_H_

#include <cstdint>
#include <memory>

#include "bytes/input.h"
#include "bytes/span.h"
#include "decode/decoder.h"

namespace bmpsan {

// What RLE and Huffman share: rows that can only be decoded in the order of the
// file, although they are wanted from the bottom up.

class RowStream {
 public:
  // All that a stream needs to go on from the start of a row.
  struct Cursor {
    uint64_t position = 0;  // In the file: bytes for RLE, bits for Huffman.
    // Where the next pixel goes. A delta can put `y` ahead of `row`.
    uint64_t x = 0;
    uint64_t y = 0;
    uint32_t row = 0;  // The one that Read gives next.
    bool ended = false;
    // A delta has left the picture, so the runs after it are not reported too.
    bool out_of_bounds = false;
  };

  virtual ~RowStream() = default;

  // Sets every byte of `row`, at the bitmap's own depth.
  virtual void Read(MutableBytes row) = 0;

  // As Decoder::Finish.
  virtual StreamLengths Finish(Findings& findings) = 0;

  // How much data it has looked at so far, which is what a WorkBudget charges.
  struct Progress {
    uint64_t bytes = 0;
    uint64_t fax_codes = 0;
  };
  virtual Progress progress() const = 0;

  Cursor cursor() const { return cursor_; }
  void Seek(const Cursor& cursor) { cursor_ = cursor; }

 protected:
  Cursor cursor_;
};

using OpenRowStream = std::unique_ptr<RowStream> (*)(const Bitmap&, Input&);

std::unique_ptr<Decoder> OpenStream(const Bitmap& bitmap, Input& input,
                                    OpenRowStream open);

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

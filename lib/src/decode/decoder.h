#ifndef BMPSAN_DECODE_DECODER_H_
#define BMPSAN_DECODE_DECODER_H_

#include <cstdint>
#include <memory>

#include "bytes/input.h"
#include "bytes/span.h"
#include "parse/context.h"
#include "parse/layout.h"
#include "picture/band.h"
#include "scan/input_scan.h"

namespace bmpsan {

// One pass over a picture's rows, from the bottom up. It never fails: what the
// file lacks is filled in, and Finish says what was wrong.
class Decoder {
 public:
  virtual ~Decoder() = default;

  // The next `rows` rows, which the picture must have. Valid until the next
  // call. All bands have the same format.
  virtual Band Next(uint32_t rows) = 0;

  // After the last row, reports what was met on the way. A file may be decoded
  // several times, but only one pass is finished.
  virtual void Finish(Context& context) = 0;
};

// What decoders read from.
struct Supply {
  Input& input;
  // The pixels of an embedded stream, which is decoded once for all passes.
  Bytes embedded_rgba = {};
  // If set, uncompressed rows are scanned as they are read.
  InputScan* scan = nullptr;
};

std::unique_ptr<Decoder> OpenBitmap(const Bitmap& bitmap, const Supply& supply);
std::unique_ptr<Decoder> OpenPicture(const Picture& picture,
                                     const Supply& supply);

// The colours that the indexes of a picture stand for.
const Palette& PaletteOf(const Picture& picture);

// How many rows to ask for at a time.
uint32_t BandRows(const Input& input, const ImageInfo& image);

// Reads `rows` rows and drops them.
void SkipRows(Decoder& decoder, uint32_t rows, uint32_t band_rows);

}  // namespace bmpsan

#endif  // BMPSAN_DECODE_DECODER_H_

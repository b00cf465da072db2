#ifndef BMPSAN_DECODE_DECODER_H_
#define BMPSAN_DECODE_DECODER_H_

#include <cstdint>
#include <memory>

#include "bytes/input.h"
#include "bytes/span.h"
#include "parse/layout.h"
#include "picture/band.h"
#include "report/findings.h"

namespace bmpsan {

// The input's bytes for a band.
struct StoredRows {
  Reader bytes = {};
  bool are_the_band = false;  // They needed no change to become it.
};

// One pass over a picture's rows, from the bottom up. It never fails: what the
// file lacks is filled in, and Finish says what was wrong.
class Decoder {
 public:
  virtual ~Decoder() = default;

  // The next `rows` rows, which the picture must have. Valid until the next
  // call. All bands have the same format.
  virtual Band Next(uint32_t rows) = 0;

  // Those of the last band, and valid for as long. Empty unless the decoder has
  // read them in one piece.
  virtual StoredRows stored() const { return {}; }

  // After the last row, reports the faults that it met. A picture may be
  // decoded several times, but only one pass is finished.
  virtual StreamLengths Finish(Findings& findings) = 0;
};

// `embedded_rgba` holds the pixels of an embedded JPEG or PNG, which is decoded
// once for all passes.
std::unique_ptr<Decoder> OpenBitmap(const Bitmap& bitmap, Input& input,
                                    Bytes embedded_rgba = {});

// How many rows to ask for at a time.
uint32_t BandRows(const Input& input, const ImageInfo& image);

// Reads `rows` rows and drops them.
void SkipRows(Decoder& decoder, uint32_t rows, uint32_t band_rows);

// Where row `y` lies, for a diagnostic. One that salvage has filled in gets the
// file's last byte.
ByteRange RangeOfRow(const Bitmap& bitmap, uint32_t y, const Input& input);

// Reports that the bitmap is read as opaque, although it has alpha.
void ReportAlphaAllZero(const Bitmap& bitmap, const Input& input,
                        Findings& findings);

}  // namespace bmpsan

#endif  // BMPSAN_DECODE_DECODER_H_

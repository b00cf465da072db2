#include "decode/decoder.h"

#include <algorithm>

#include "decode/embedded.h"
#include "decode/formats.h"

namespace bmpsan {

std::unique_ptr<Decoder> OpenBitmap(const Bitmap& bitmap, Input& input,
                                    Bytes embedded_rgba) {
  const Compression compression = bitmap.image.compression;
  if (IsUncompressed(compression)) return OpenUncompressed(bitmap, input);
  if (IsEmbedded(compression)) return OpenEmbedded(bitmap.image, embedded_rgba);
  return OpenStream(
      bitmap, input,
      compression == Compression::kHuffman ? OpenHuffman : OpenRle);
}

uint32_t BandRows(const Input& input, const ImageInfo& image) {
  // Sized by the stored rows. Those of 1 bit may be expanded to 32 later, so
  // the number of pixels is held down too.
  const uint32_t depth =
      IsEmbedded(image.compression) ? 32 : std::max(image.bits_per_pixel, 8U);
  const uint64_t rows = input.band_size() / RowStride(image.width, depth);
  return static_cast<uint32_t>(std::clamp<uint64_t>(rows, 1, image.height));
}

void SkipRows(Decoder& decoder, uint32_t rows, uint32_t band_rows) {
  while (rows > 0) rows -= decoder.Next(std::min(rows, band_rows)).rows;
}

ByteRange RangeOfRow(const Bitmap& bitmap, uint32_t y, const Input& input) {
  const ByteRange range = bitmap.RowRange(y);
  return range.length > 0 ? range : RestOfFile(range.offset, input.size());
}

void ReportAlphaAllZero(const Bitmap& bitmap, const Input& input,
                        Findings& findings) {
  const ImageInfo& image = bitmap.image;
  const uint32_t first_in_file = image.top_down ? image.height - 1 : 0;
  findings.Add(Code::kAlphaAllZero, {RangeOfRow(bitmap, first_in_file, input)},
               "every pixel's alpha is 0, so the picture is read as opaque");
}

}  // namespace bmpsan

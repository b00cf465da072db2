#include "decode/decoder.h"

#include <algorithm>

#include "decode/embedded.h"
#include "decode/huffman.h"
#include "decode/icon.h"
#include "decode/icon_member.h"
#include "decode/rle.h"
#include "decode/row_stream.h"
#include "decode/uncompressed.h"

namespace bmpsan {

std::unique_ptr<Decoder> OpenBitmap(const Bitmap& bitmap,
                                    const Supply& supply) {
  const Compression compression = bitmap.image.compression;
  if (IsUncompressed(compression)) return OpenUncompressed(bitmap, supply);
  if (IsEmbedded(compression)) {
    return OpenEmbedded(bitmap.image, supply.embedded_rgba);
  }
  return OpenStream(
      bitmap, supply.input,
      compression == Compression::kHuffman ? OpenHuffman : OpenRle);
}

std::unique_ptr<Decoder> OpenPicture(const Picture& picture,
                                     const Supply& supply) {
  if (picture.image.container == Container::kWindowsIcon) {
    return OpenIconMember(picture, supply);
  }
  if (picture.mask) return OpenIcon(picture, supply);
  return OpenBitmap(picture.primary(), supply);
}

const Palette& PaletteOf(const Picture& picture) {
  // A monochrome icon is black and white, whatever its own palette says.
  static constexpr Palette kBlackAndWhite = {0, kWhite};
  return picture.colour ? picture.colour->palette : kBlackAndWhite;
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

}  // namespace bmpsan

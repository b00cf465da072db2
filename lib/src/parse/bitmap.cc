#include "parse/bitmap.h"

#include <algorithm>

#include "absl/strings/str_format.h"
#include "parse/format.h"
#include "parse/masks.h"
#include "parse/palette.h"
#include "parse/profile.h"
#include "report/wording.h"

namespace bmpsan {
namespace {

uint64_t RowPadding(const ImageInfo& image) {
  return RowStride(image.width, image.bits_per_pixel) -
         RowBytes(image.width, image.bits_per_pixel);
}

// Whether the pixels, if they start at `start`, end with the file.
bool EndWithFile(const Header& header, const ImageInfo& image, uint64_t start,
                 uint64_t file_size) {
  const bool uncompressed = IsUncompressed(image.compression);
  const uint64_t length = uncompressed ? UncompressedSize(image)
                                       : header.info[field::kImageSize].bits();
  const uint64_t end = CheckedAdd(start, length);
  return length > 0 && Distance(end, file_size) <= 3 &&
         Distance(file_size, end) <= (uncompressed ? RowPadding(image) : 0);
}

// Some writers forget to count the tables. That is certain only if the file's
// length bears it out.
bool ForgetsTables(const Context& context, const Header& header,
                   const ImageInfo& image, const PaletteTable& table,
                   uint64_t offset) {
  const uint64_t header_end = header.info.offset() + header.size();
  return offset != table.end() &&
         (offset == 0 || offset == header_end || offset == table.offset) &&
         EndWithFile(header, image, table.end(), context.input.size());
}

// Whether bfOffBits points at a place where pixels can be.
bool JudgeOffset(Context& context, const Finding& offset, uint64_t value) {
  if (value > context.input.size()) {
    context.findings.Add(
        Code::kPixelOffsetPastEnd, offset,
        absl::StrFormat("bfOffBits is %d, but the file has only %d bytes",
                        value, context.input.size()));
    return false;
  }
  if (context.ledger.InHeaders(value)) {
    context.findings.Add(
        Code::kPixelOffsetInHeaders, offset,
        absl::StrFormat("bfOffBits is %d, which lies inside the headers",
                        value));
    return false;
  }
  return true;
}

struct PixelStart {
  uint64_t offset;
  uint64_t palette_limit = kHuge;
};

PixelStart FindPixels(Context& context, const Header& header,
                      const ImageInfo& image, const PaletteTable& table,
                      const Field& declared) {
  const uint64_t offset = declared.bits();
  const Finding finding = declared.Expected(ClampToSigned(table.end()));
  if (ForgetsTables(context, header, image, table, offset)) {
    context.findings.Add(
        Code::kPixelOffsetWrong, finding,
        absl::StrFormat("bfOffBits is %d, but the pixels start at %d", offset,
                        table.end()));
    return {table.end()};
  }
  if (!JudgeOffset(context, finding, offset)) return {table.end()};
  // A member of an array may share pixels that lie before its own header.
  return {offset, offset >= table.offset ? offset : kHuge};
}

// Some clipboard producers repeat the three masks after a header that has them.
bool RepeatsMasks(Context& context, const Header& header,
                  const ImageInfo& image, const PaletteTable& table) {
  constexpr FieldSpec kThreeMasks = {"", field::kRedMask.at, 12};
  return image.compression == Compression::kBitfields && header.size() >= 108 &&
         CheckedAdd(table.end() + 12, UncompressedSize(image)) <=
             context.input.size() &&
         context.window.View(table.offset, 12)
             .Equals(header.info.View(kThreeMasks).bytes());
}

void MeasureRows(Context& context, Bitmap& bitmap) {
  const ImageInfo& image = bitmap.image;
  const uint64_t needed = UncompressedSize(image);
  const uint64_t present = std::min(bitmap.pixels.length, needed);
  bitmap.pixels.length = present;
  context.ledger.Add(Part::kPixels, bitmap.pixels, bitmap.member);
  context.ledger.CheckDeclaredSize(bitmap, needed);
  if (present == needed) return;

  const uint64_t stride = RowStride(image.width, image.bits_per_pixel);
  const uint64_t whole_rows = present / stride;
  const Finding finding = {
      RestOfFile(bitmap.pixels.offset + whole_rows * stride,
                 context.input.size()),
      ClampToSigned(present), ClampToSigned(needed)};
  bitmap.truncated = needed - present > RowPadding(image);
  if (bitmap.truncated) {
    context.findings.Add(
        Code::kPixelsTruncated, finding,
        absl::StrFormat("the file ends after %d of %s; it lacks %s", whole_rows,
                        Count(image.height, "row"),
                        Count(needed - present, "byte")));
  } else {
    context.findings.Add(Code::kLastRowPaddingMissing, finding,
                         absl::StrFormat("the last row lacks %s of padding",
                                         Count(needed - present, "byte")));
  }
}

// An embedded stream ends where biSizeImage says, if not before.
void MeasureEmbedded(Context& context, const Header& header, Bitmap& bitmap) {
  const uint32_t declared = header.info[field::kImageSize].bits();
  if (declared > 0 && declared < bitmap.pixels.length) {
    bitmap.pixels.length = declared;
  }
  if (context.options.embedded_decoder == nullptr) {
    context.ledger.AddPixels(bitmap, bitmap.pixels.length);
    context.findings.Add(
        Code::kEmbeddedImage, header.info[field::kCompression].Unexpected(),
        absl::StrFormat(
            "the pixels are a %s stream; --decode-embedded reads it",
            bitmap.image.compression == Compression::kPng ? "PNG" : "JPEG"));
  }
}

}  // namespace

std::optional<Bitmap> LocateBitmap(Context& context, const Header& header) {
  const Resolution resolution = ReadResolution(context.findings, header);
  if (!header.image) {
    if (header.file) {
      const Field offset = (*header.file)[field::kPixelOffset];
      JudgeOffset(context, offset.Unexpected(), offset.bits());
    }
    return std::nullopt;
  }
  const ImageInfo& image = *header.image;
  Bitmap bitmap;
  bitmap.image = image;
  bitmap.member = header.member;
  bitmap.resolution = resolution;
  bitmap.masks = ReadMasks(context, header, image);
  bitmap.profile = LocateProfile(context, header);
  if (header.info.Has(field::kImageSize)) {
    bitmap.declared_size = header.info[field::kImageSize];
  }

  PaletteTable table = DeclaredPalette(header, image);
  if (!header.file && RepeatsMasks(context, header, image, table)) {
    context.ledger.Add(Part::kMasks, {table.offset, 12}, header.member);
    table.offset += 12;
  }
  const PixelStart start = header.file
                               ? FindPixels(context, header, image, table,
                                            (*header.file)[field::kPixelOffset])
                               : PixelStart{table.end()};
  if (!ReadPalette(context, header, table, start.palette_limit, bitmap)) {
    return std::nullopt;
  }

  bitmap.pixels = {start.offset, Distance(start.offset, context.input.size())};
  if (IsUncompressed(image.compression)) {
    MeasureRows(context, bitmap);
  } else if (IsEmbedded(image.compression)) {
    MeasureEmbedded(context, header, bitmap);
  }
  return bitmap;
}

}  // namespace bmpsan

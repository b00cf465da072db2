#include "parse/bitmap.h"

#include <algorithm>

#include "absl/strings/str_format.h"
#include "parse/accounting.h"
#include "parse/header.h"
#include "parse/masks.h"
#include "parse/palette.h"
#include "parse/pixel_layout.h"
#include "report/wording.h"

namespace bmpsan {
namespace {

void ReportLink(ParseContext& context, const Field& space,
                const std::optional<ByteRange>& range) {
  constexpr size_t kLongestPath = 260;
  absl::string_view path;
  if (range) {
    path = AsText(context.window.View(range->offset, kLongestPath)
                      .Take(ClampToSize(range->length))
                      .bytes());
  }
  context.findings.Add(
      Code::kProfileLinked, space.Unexpected(),
      absl::StrFormat("the file links to a profile at \"%s\", which is not "
                      "opened",
                      Printable(path.substr(0, path.find('\0')))));
}

// The range of an embedded ICC profile, if one lies in the file. A linked or
// misplaced profile is reported here.
std::optional<ByteRange> LocateProfile(ParseContext& context,
                                       const Header& header) {
  if (header.kind != HeaderKind::kWindows ||
      !header.info.Has(field::kProfileOffset)) {
    return std::nullopt;
  }
  const Field space = header.info[field::kColourSpace];
  if (space.value != kEmbeddedProfile && space.value != kLinkedProfile) {
    return std::nullopt;
  }

  const Field offset = header.info[field::kProfileOffset];
  const Field size = header.info[field::kProfileSize];
  std::optional<ByteRange> range =
      ByteRange{header.info.offset() + offset.bits(), size.bits()};
  const bool starts_well = range->offset >= header.info.end() &&
                           range->offset < context.input.size();
  if (starts_well && range->length > 0 &&
      range->end() <= context.input.size()) {
    context.parts.Add(Part::kProfile, *range, header.member);
  } else {
    context.findings.Add(
        Code::kProfileOutOfBounds, (starts_well ? size : offset).Unexpected(),
        absl::StrFormat("a profile of %s at offset %d does not lie between the "
                        "header and the end of the file",
                        Count(range->length, "byte"), range->offset));
    range.reset();
  }
  if (space.value == kEmbeddedProfile) return range;
  ReportLink(context, space, range);
  return std::nullopt;
}

// An embedded stream ends where biSizeImage says, if not before.
void MeasureEmbedded(ParseContext& context, const Header& header,
                     Bitmap& bitmap) {
  const uint32_t declared = header.info[field::kImageSize].bits();
  if (declared > 0 && declared < bitmap.pixels.length) {
    bitmap.pixels.length = declared;
  }
  if (context.options.embedded_decoder == nullptr) {
    context.parts.Add(Part::kPixels, bitmap.pixels, bitmap.member);
    CheckDeclaredSize(context, bitmap, bitmap.pixels.length);
    context.findings.Add(
        Code::kEmbeddedImage, header.info[field::kCompression].Unexpected(),
        absl::StrFormat(
            "the pixels are a %s stream; --decode-embedded reads it",
            bitmap.image.compression == Compression::kPng ? "PNG" : "JPEG"));
  }
}

// A member of a Windows icon, as a program's resources hold it, is a packed DIB
// whose height counts the rows of the picture and of its mask.
absl::string_view NoteIfIconResource(ImageInfo image, uint64_t present) {
  if (image.container != Container::kPackedDib || image.top_down ||
      image.height % 2 != 0) {
    return "";
  }
  image.height /= 2;
  const uint64_t rows = UncompressedSize(image);
  const bool fits =
      present == SaturatingAdd(rows, DimensionsOf(image).mask_size()) ||
      (present == rows && image.width == image.height);
  return fits ? "; it looks like an icon resource, whose height counts its "
                "mask too"
              : "";
}

}  // namespace

void MeasureRows(ParseContext& context, Bitmap& bitmap) {
  const ImageInfo& image = bitmap.image;
  const uint64_t needed = SaturatingMul(bitmap.stride, image.height);
  const uint64_t present = std::min(bitmap.pixels.length, needed);
  bitmap.pixels.length = present;
  context.parts.Add(Part::kPixels, bitmap.pixels, bitmap.member);
  CheckDeclaredSize(context, bitmap, needed);
  if (present == needed) return;

  const uint64_t stride = bitmap.stride;
  const uint64_t whole_rows = present / stride;
  const Finding finding = {
      RestOfFile(bitmap.pixels.offset + whole_rows * stride,
                 context.input.size()),
      ClampToSigned(present), ClampToSigned(needed)};
  bitmap.truncated = needed - present > RowPadding(image);
  if (bitmap.truncated) {
    context.findings.Add(
        Code::kPixelsTruncated, finding,
        absl::StrFormat("the file ends after %d of %s; it lacks %s%s",
                        whole_rows, Count(image.height, "row"),
                        Count(needed - present, "byte"),
                        NoteIfIconResource(image, present)));
  } else {
    context.findings.Add(Code::kLastRowPaddingMissing, finding,
                         absl::StrFormat("the last row lacks %s of padding",
                                         Count(needed - present, "byte")));
  }
}

std::optional<Bitmap> LocateBitmap(ParseContext& context,
                                   const Header& header) {
  const Resolution resolution = ReadResolution(context.findings, header);
  if (!header.image) {
    if (header.file) {
      const Field offset = (*header.file)[field::kPixelOffset];
      ValidatePixelOffset(context, offset.Unexpected());
    }
    return std::nullopt;
  }
  const ImageInfo& image = *header.image;
  Bitmap bitmap;
  bitmap.image = image;
  bitmap.member = header.member;
  bitmap.alone = header.alone;
  bitmap.resolution = resolution;
  bitmap.masks = ReadMasks(context, header, image);
  bitmap.profile = LocateProfile(context, header);
  if (header.info.Has(field::kImageSize)) {
    bitmap.declared_size = header.info[field::kImageSize];
  }

  const PixelLayout layout = ChoosePixelLayout(context, header);
  if (!ReadPalette(context, header, layout.palette, layout.palette_limit,
                   bitmap)) {
    return std::nullopt;
  }

  bitmap.pixels = {layout.start,
                   SaturatingSub(context.input.size(), layout.start)};
  bitmap.stride = layout.stride;
  if (IsUncompressed(image.compression)) {
    MeasureRows(context, bitmap);
  } else if (IsEmbedded(image.compression)) {
    MeasureEmbedded(context, header, bitmap);
  }
  return bitmap;
}

}  // namespace bmpsan

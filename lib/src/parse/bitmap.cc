#include "parse/bitmap.h"

#include <algorithm>

#include "absl/strings/str_format.h"
#include "options/parsers.h"
#include "parse/accounting.h"
#include "parse/evidence.h"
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

// Where the header puts its profile, unless there is no room for it there.
std::optional<ByteRange> FindProfile(ParseContext& context,
                                     const Header& header) {
  const std::optional<ByteRange> range = DeclaredProfile(header);
  if (!range) return std::nullopt;
  const uint64_t room = Room(context, header.member).At(range->offset).length;
  if (range->length > 0 && range->length <= room) return range;
  context.findings.Add(
      Code::kProfileOutOfBounds,
      header.info[room > 0 ? field::kProfileSize : field::kProfileOffset]
          .Unexpected(),
      absl::StrFormat("a profile of %s at offset %d does not lie between the "
                      "header and the end of the file",
                      Count(range->length, "byte"), range->offset));
  return std::nullopt;
}

bool Overlap(ByteRange a, ByteRange b) {
  return std::max(a.offset, b.offset) <
         std::min(SaturatingAdd(a.offset, a.length),
                  SaturatingAdd(b.offset, b.length));
}

// Whether `profile` claims bytes of the palette or of the pixels.
bool Collides(ByteRange profile, const Header& header,
              const PixelLayout& layout) {
  const ImageInfo& image = header.image.value();
  const uint64_t tables_end =
      std::min(layout.palette.end(), layout.palette_limit);
  // The last row can do without its padding.
  const uint64_t length =
      IsUncompressed(image.compression)
          ? SaturatingAdd(SaturatingMul(layout.stride, image.height - 1),
                          RowBytes(image.width, image.bits_per_pixel))
          : std::max<uint64_t>(DeclaredLength(header), 1);
  return profile.offset < tables_end ||
         Overlap(profile, {layout.start, length});
}

// Divides `room` among the profile, the palette and the pixels, and sets the
// profile of `bitmap`. Bytes that two of them claim go to the profile if one
// really begins there; the palette or the pixels are then cut short.
PixelLayout DivideRoom(ParseContext& context, const Header& header, Room& room,
                       Bitmap& bitmap) {
  std::optional<ByteRange> profile = FindProfile(context, header);
  Room beside_profile = room;
  if (profile) beside_profile.Exclude(*profile);
  PixelLayout layout = ChoosePixelLayout(context, header, beside_profile);

  if (profile && Collides(*profile, header, layout) &&
      !LooksLikeProfile(context.window, *profile)) {
    context.findings.Add(
        Code::kProfileOutOfBounds,
        header.info[field::kProfileOffset].Unexpected(),
        absl::StrFormat("the profile is said to be at offset %d, where the "
                        "palette or the pixels are",
                        profile->offset));
    profile.reset();
  }
  if (profile) {
    room.Exclude(*profile);
    context.parts.Add(Part::kProfile, *profile, header.member);
  }
  const Field space = header.info[field::kColourSpace];
  if (space.value == kEmbeddedProfile) {
    bitmap.profile = profile;
  } else if (DeclaredProfile(header)) {
    ReportLink(context, space, profile);
  }

  // The end of the file is no such limit: it cuts off the headers.
  const uint64_t tables_limit = room.At(header.info.end()).end();
  if (tables_limit < context.input.size()) {
    layout.palette_limit = std::min(layout.palette_limit, tables_limit);
  }
  return layout;
}

// An embedded stream ends where biSizeImage says, if not before.
void MeasureEmbedded(ParseContext& context, const Header& header,
                     Bitmap& bitmap) {
  const uint32_t declared = header.info[field::kImageSize].bits();
  if (declared > 0 && declared < bitmap.pixels.length) {
    bitmap.pixels.length = declared;
  }
  const ImageInfo& image = bitmap.image;
  if (DecoderFor(context.options, image.container, image.compression) ==
      nullptr) {
    context.parts.Add(Part::kPixels, bitmap.pixels, bitmap.member);
    CheckDeclaredSize(context, bitmap, bitmap.pixels.length);
    Finding finding = header.info[field::kCompression].Unexpected();
    finding.beyond_salvage = true;
    const std::optional<bool> asked = context.options.decode_embedded;
    context.findings.Add(
        Code::kEmbeddedImage, finding,
        absl::StrFormat("the pixels are a %s stream; %s",
                        image.compression == Compression::kPng ? "PNG" : "JPEG",
                        asked ? WhyNoParser(asked, "--decode-embedded")
                              : "--decode-embedded reads it"));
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
        absl::StrFormat(
            "the %s ends after %d of %s; it lacks %s%s",
            bitmap.pixels.end() < context.input.size() ? "pixel data" : "file",
            whole_rows, Count(image.height, "row"),
            Count(needed - present, "byte"),
            NoteIfIconResource(image, present)));
  } else {
    context.findings.Add(Code::kLastRowPaddingMissing, finding,
                         absl::StrFormat("the last row lacks %s of padding",
                                         Count(needed - present, "byte")));
  }
}

std::optional<Bitmap> LocateBitmap(ParseContext& context, const Header& header,
                                   Room& room) {
  const Resolution resolution = ReadResolution(context.findings, header);
  if (!header.image) {
    if (header.file) {
      ValidatePixelOffset(context, (*header.file)[field::kPixelOffset]);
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
  if (header.info.Has(field::kImageSize)) {
    bitmap.declared_size = header.info[field::kImageSize];
  }

  const PixelLayout layout = DivideRoom(context, header, room, bitmap);
  const uint64_t repeated_masks = layout.palette.offset - header.info.end();
  context.parts.Add(Part::kMasks, {header.info.end(), repeated_masks},
                    header.member);
  if (!ReadPalette(context, header, layout.palette, layout.palette_limit,
                   bitmap)) {
    return std::nullopt;
  }

  bitmap.pixels = room.At(std::min(layout.start, context.input.size()));
  bitmap.stride = layout.stride;
  if (IsUncompressed(image.compression)) {
    MeasureRows(context, bitmap);
  } else if (IsEmbedded(image.compression)) {
    MeasureEmbedded(context, header, bitmap);
  }
  return bitmap;
}

}  // namespace bmpsan

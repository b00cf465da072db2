#include <algorithm>
#include <limits>

#include "absl/functional/function_ref.h"
#include "absl/strings/str_format.h"
#include "parse/palette.h"
#include "parse/windows_icon.h"

namespace bmpsan {
namespace {

constexpr absl::string_view kPngSignature = "\x89PNG\r\n\x1A\n";
constexpr size_t kPngWidthAt = 16;

// 0 if the entries cannot be read.
uint32_t ReadCount(ParseContext& context) {
  const RawHeader<kIconHeaderSize> start(
      context.window.View(0, kIconHeaderSize));
  const Field count = start[field::kIconCount];
  const uint64_t end =
      kIconHeaderSize + kIconEntrySize * uint64_t{count.bits()};
  const uint64_t limit = context.options.limits.max_members;
  context.parts.Add(Part::kIconDirectory, start.range(), 0);
  if (count.bits() > limit) {
    ReportOverLimit(
        context, Code::kLimitMembers, count.Expected(ClampToSigned(limit)),
        absl::StrFormat("the icon has %d members, but --max-members allows %d",
                        count.value, limit));
  } else if (end > context.input.size()) {
    ReportCutShort(context, "the icon's directory", {0, end});
  } else if (count.value == 0) {
    context.findings.Add(
        Code::kIconDirectoryInvalid,
        {.range = count.range, .found = 0, .beyond_salvage = true},
        "the icon has no entry");
  } else {
    return count.bits();
  }
  return 0;
}

bool ValidateOffset(ParseContext& context, const IconEntry& entry,
                    uint64_t directory_end) {
  const Field offset = entry.record[field::kEntryOffset];
  const bool is_inside = offset.bits() < directory_end;
  if (!is_inside && offset.bits() < context.input.size()) return true;
  context.findings.Add(
      Code::kIconDirectoryInvalid, offset.Unexpected(),
      absl::StrFormat("member %d is said to be at offset %d, which %s",
                      entry.index, offset.value,
                      is_inside ? "lies in the directory" : "leaves the file"));
  return false;
}

// Only the sides are read here. The embedded decoder validates the rest.
std::optional<ImageInfo> DescribePng(Reader bytes) {
  bytes.Take(kPngWidthAt);
  const uint32_t width = bytes.BigEndianNumber(4);
  const uint32_t height = bytes.BigEndianNumber(4);
  constexpr uint32_t kLimit = std::numeric_limits<int32_t>::max();
  if (bytes.empty() || std::min(width, height) == 0 ||
      std::max(width, height) > kLimit) {
    return std::nullopt;
  }
  return ImageInfo{Container::kWindowsIcon, 0, width, height, 32,
                   Compression::kPng};
}

// Whether the rows of `image` from offset `start` on end at `end`, with or
// without their mask.
bool RowsEndAt(uint64_t end, uint64_t start, const ImageInfo& image) {
  const uint64_t rows_end = SaturatingAdd(start, UncompressedSize(image));
  return end == rows_end ||
         end == SaturatingAdd(rows_end, DimensionsOf(image).mask_size());
}

// Whether the place where the member ends fits another layout, and not the
// declared one. Where it really ends decides, or else where its entry says.
bool EndFitsOther(const IconEntry& entry, const Header& header,
                  absl::FunctionRef<bool(uint64_t)> fits_declared,
                  absl::FunctionRef<bool(uint64_t)> fits_other) {
  uint64_t real_end = entry.room.end();
  if (const std::optional<ByteRange> profile = DeclaredProfile(header)) {
    real_end = std::min(real_end, profile->offset);
  }
  for (const uint64_t end : {real_end, header.entry_end}) {
    if (end > entry.room.end() || fits_declared(end)) return false;
    if (fits_other(end)) return true;
  }
  return false;
}

// `stored` is what the header says, with its height not yet halved.
bool HeightIsNotDoubled(const IconEntry& entry, const Header& header,
                        const ImageInfo& stored) {
  const uint64_t start = DeclaredPalette(header, stored).end();
  const bool is_even = stored.height % 2 == 0;
  ImageInfo halved = stored;
  halved.height /= 2;
  // An entry that gives the halved height only has a buffer that is too long.
  if (is_even && entry.record[field::kEntryHeight].bits() ==
                     Dimensions::InEntry(halved.height)) {
    return false;
  }
  return EndFitsOther(
      entry, header,
      [&](uint64_t end) { return RowsEndAt(end, start, halved); },
      [&](uint64_t end) { return RowsEndAt(end, start, stored); });
}

bool RowsHave32Bits(const IconEntry& entry, const Header& header,
                    const ImageInfo& image) {
  const PaletteTable palette = DeclaredPalette(header, image);
  const uint64_t rows_end =
      SaturatingAdd(palette.end(), UncompressedSize(image));
  ImageInfo deeper = image;
  deeper.bits_per_pixel = 32;
  const auto ends_in_mask = [&](uint64_t end) {
    return end >= rows_end && end - rows_end <= DimensionsOf(image).mask_size();
  };
  const auto ends_with_deeper = [&](uint64_t end) {
    return RowsEndAt(end, palette.end(), deeper) ||
           RowsEndAt(end, palette.offset, deeper);
  };
  return image.bits_per_pixel < 32 &&
         EndFitsOther(entry, header, ends_in_mask, ends_with_deeper);
}

// The picture that a member shows, which is half as high as its header says.
// Two mistakes change its size or depth, and so are looked for here, before the
// limits are checked. ChoosePixelLayout finds the others.
std::optional<ImageInfo> DescribeDib(Findings& findings, const IconEntry& entry,
                                     const Header& header) {
  std::optional<ImageInfo> image = header.image;
  if (!image) return std::nullopt;
  if (!IsUncompressed(image->compression)) {
    findings.Add(Code::kCompressionUnsupported,
                 header.info[field::kCompression].Unexpected(),
                 "a bitmap in a Windows icon cannot be compressed");
    return std::nullopt;
  }
  if (!image->top_down && HeightIsNotDoubled(entry, header, *image)) {
    findings.Add(
        Code::kIconLayoutWrong,
        header.height().Expected(2 * int64_t{image->height}),
        absl::StrFormat("the height is %d, and member %d has as many "
                        "rows, but it must count those of the mask too",
                        image->height, entry.index));
    return image;
  }
  if (image->top_down || image->height % 2 != 0) {
    findings.Add(
        Code::kIconMaskInvalid, header.height().Unexpected(),
        absl::StrFormat("the height is %d, but must count the rows of "
                        "a picture and of its mask, from the bottom up",
                        header.height().value));
    return std::nullopt;
  }
  image->height /= 2;
  if (!RowsHave32Bits(entry, header, *image)) return image;
  Finding finding = header.depth().Expected(32);
  finding.beyond_salvage = true;
  findings.Add(Code::kIconLayoutWrong, finding,
               absl::StrFormat("the depth is %d bits, but member %d has the "
                               "length of 32-bit rows",
                               image->bits_per_pixel, entry.index));
  return std::nullopt;
}

void ValidateEntrySide(Findings& findings, const Field& stated, uint32_t side) {
  if (stated.bits() == Dimensions::InEntry(side)) return;
  findings.Add(Code::kIconEntryMismatch,
               stated.Expected(Dimensions::InEntry(side)),
               absl::StrFormat("%s is %d, but that side of the member is %d",
                               stated.range.field, stated.value, side));
}

void ReadMemberHeader(ParseContext& context, IconEntry& entry) {
  const Reader start = context.window.View(entry.room.offset, kPngWidthAt + 9);
  entry.is_png =
      AsText(start.Slice(0, kPngSignature.size()).bytes()) == kPngSignature;
  if (entry.is_png) {
    entry.image = DescribePng(start);
  } else {
    entry.dib = ReadHeader(context, {entry.room.offset, Container::kWindowsIcon,
                                     entry.index, /*in_array=*/true});
    if (!entry.dib) return;
    entry.dib->entry_end = entry.room.offset + entry.length().bits();
    entry.image = DescribeDib(context.findings, entry, *entry.dib);
    entry.dib->image = entry.image;
  }
  if (!entry.image) return;
  ValidateEntrySide(context.findings, entry.record[field::kEntryWidth],
                    entry.image->width);
  ValidateEntrySide(context.findings, entry.record[field::kEntryHeight],
                    entry.image->height);
}

}  // namespace

ByteRange IconEntry::width_range() const {
  return dib ? dib->width().range : ByteRange{room.offset + kPngWidthAt, 4};
}

ByteRange IconEntry::height_range() const {
  return dib ? dib->height().range
             : ByteRange{room.offset + kPngWidthAt + 4, 4};
}

std::vector<IconEntry> ReadIconDirectory(ParseContext& context) {
  const uint32_t count = ReadCount(context);
  Reader directory =
      context.window.View(kIconHeaderSize, kIconEntrySize * count);
  const uint64_t directory_end = directory.offset() + directory.size();
  std::vector<IconEntry> entries;
  std::vector<uint64_t> starts = {context.input.size()};
  for (uint32_t index = 0; index < count; ++index) {
    IconEntry entry = {
        RawHeader<kIconEntrySize>(directory.Take(kIconEntrySize)), index};
    context.parts.Add(Part::kIconDirectory, entry.record.range(), index);
    if (ValidateOffset(context, entry, directory_end)) {
      entry.room.offset = entry.record[field::kEntryOffset].bits();
      starts.push_back(entry.room.offset);
    }
    entries.push_back(entry);
  }

  std::ranges::sort(starts);
  for (IconEntry& entry : entries) {
    if (entry.room.offset == 0) continue;
    entry.room.length = *std::ranges::upper_bound(starts, entry.room.offset) -
                        entry.room.offset;
    ReadMemberHeader(context, entry);
  }
  return entries;
}

}  // namespace bmpsan

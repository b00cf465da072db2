#include <algorithm>
#include <limits>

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
    context.findings.Add(
        Code::kLimitMembers, count.Expected(ClampToSigned(limit)),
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

// Whether the entry's length, which the file has room for, is exactly that of
// the rows of `image` from offset `start` on, with or without their mask.
bool EntryFits(const IconEntry& entry, uint64_t start, const ImageInfo& image) {
  const uint64_t end = entry.room.offset + entry.length().bits();
  const uint64_t rows_end = SaturatingAdd(start, UncompressedSize(image));
  return end <= entry.room.end() &&
         (end == rows_end ||
          end == SaturatingAdd(rows_end, DimensionsOf(image).mask_size()));
}

// `stored` is what the header says, with its height not yet halved. This and
// the next report the layout if the entry's length is evidence for it.
bool HeightIsNotDoubled(Findings& findings, const IconEntry& entry,
                        const Header& header, const ImageInfo& stored) {
  const uint64_t start = DeclaredPalette(header, stored).end();
  ImageInfo halved = stored;
  halved.height /= 2;
  // An entry that gives the halved height only has a buffer that is too long.
  const bool is_doubled =
      stored.height % 2 == 0 && (EntryFits(entry, start, halved) ||
                                 entry.record[field::kEntryHeight].bits() ==
                                     Dimensions::InEntry(halved.height));
  if (is_doubled || !EntryFits(entry, start, stored)) return false;
  findings.Add(Code::kIconLayoutWrong,
               header.height().Expected(2 * int64_t{stored.height}),
               absl::StrFormat("the height is %d, and member %d has as many "
                               "rows, but it must count those of the mask too",
                               stored.height, entry.index));
  return true;
}

bool RowsHave32Bits(Findings& findings, const IconEntry& entry,
                    const Header& header, const ImageInfo& image) {
  const PaletteTable palette = DeclaredPalette(header, image);
  const uint64_t end = entry.room.offset + entry.length().bits();
  const uint64_t rows_end =
      SaturatingAdd(palette.end(), UncompressedSize(image));
  const bool ends_in_mask =
      end >= rows_end && end - rows_end <= DimensionsOf(image).mask_size();
  if (image.bits_per_pixel >= 32 || ends_in_mask) return false;
  ImageInfo deeper = image;
  deeper.bits_per_pixel = 32;
  if (!EntryFits(entry, palette.end(), deeper) &&
      !EntryFits(entry, palette.offset, deeper)) {
    return false;
  }
  Finding finding = header.depth().Expected(32);
  finding.beyond_salvage = true;
  findings.Add(Code::kIconLayoutWrong, finding,
               absl::StrFormat("the depth is %d bits, but member %d has the "
                               "length of 32-bit rows",
                               image.bits_per_pixel, entry.index));
  return true;
}

// The picture that a member shows, which is half as high as its header says.
std::optional<ImageInfo> DescribeDib(Findings& findings, const IconEntry& entry,
                                     const Header& header) {
  std::optional<ImageInfo> image = header.image;
  if (!image) return std::nullopt;
  if (!IsUncompressed(image->compression)) {
    findings.Add(Code::kCompressionUnsupported,
                 header.info[field::kCompression].Unexpected(),
                 "a bitmap in a Windows icon cannot be compressed");
  } else if (!image->top_down &&
             HeightIsNotDoubled(findings, entry, header, *image)) {
    return image;
  } else if (image->top_down || image->height % 2 != 0) {
    findings.Add(
        Code::kIconMaskInvalid, header.height().Unexpected(),
        absl::StrFormat("the height is %d, but must count the rows of "
                        "a picture and of its mask, from the bottom up",
                        header.height().value));
  } else {
    image->height /= 2;
    if (!RowsHave32Bits(findings, entry, header, *image)) return image;
  }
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

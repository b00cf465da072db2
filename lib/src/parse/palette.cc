#include "parse/palette.h"

#include <algorithm>

#include "absl/strings/str_format.h"

namespace bmpsan {
namespace {

void CheckCounts(Findings& findings, const Header& header,
                 const ImageInfo& image, uint32_t declared) {
  const uint32_t depth = image.bits_per_pixel;
  if (depth > 0 && depth < 32 && declared > (1U << depth)) {
    findings.Add(Code::kPaletteTooLarge,
                 header.info[field::kColoursUsed].Expected(1U << depth),
                 absl::StrFormat("the palette has %d entries, but %d bits can "
                                 "index only %d",
                                 declared, depth, 1U << depth));
  }
  const Field important = header.info[field::kColoursImportant];
  if (important.bits() > declared) {
    findings.Add(Code::kImportantCountTooLarge, important.Expected(declared),
                 absl::StrFormat("biClrImportant is %d, but the palette's "
                                 "length is %d",
                                 important.value, declared));
  }
}

// The palette is cut short at `limit`, after `room` entries.
void ReportShortfall(Findings& findings, const Header& header, uint64_t limit,
                     uint32_t declared, uint32_t room) {
  const ImageInfo& image = header.image.value();
  const Field used = header.info[field::kColoursUsed];
  const bool by_offset =
      header.file && (*header.file)[field::kPixelOffset].bits() == limit;
  const absl::string_view cause =
      by_offset ? "bfOffBits" : "the next part of the file";
  ByteRange range = used.range;
  if (used.value == 0) {
    range = (by_offset ? (*header.file)[field::kPixelOffset] : header.depth())
                .range;
  }
  if (room == 0 && IsIndexed(image)) {
    findings.Add(
        Code::kPaletteMissing, {range, room, declared},
        absl::StrFormat(
            "%s leaves no room for the palette that %d-bit pixels need", cause,
            image.bits_per_pixel));
  } else if (header.kind != HeaderKind::kCore) {
    findings.Add(
        Code::kPaletteTruncated, {range, room, declared},
        absl::StrFormat("%s leaves room for %d of the palette's %d entries",
                        cause, room, declared));
  }
}

template <size_t kEntrySize>
void ReadEntries(ParseContext& context, uint64_t offset, Bitmap& bitmap) {
  const uint32_t count = bitmap.palette_size;
  const Reader entries = context.window.View(offset, count * kEntrySize);
  const Span<Colour> colours = Span(bitmap.palette).first(count);
  uint32_t any_bits = 0;
  for (size_t index = 0; index < colours.size(); ++index) {
    const uint32_t entry = entries.NumberAt<kEntrySize>(index * kEntrySize);
    colours[index] = entry & kWhite;
    any_bits |= entry;
  }
  if (any_bits <= kWhite) return;

  Occurrences<> reserved_set;
  for (size_t at = 3; at < entries.size(); at += 4) {
    if (const uint32_t reserved = entries.NumberAt<1>(at); reserved != 0) {
      reserved_set.Note(
          {{offset + at, 1, field::kEntryReserved.name}, reserved, 0});
    }
  }
  context.findings.Add(Code::kPaletteReservedNotZero, reserved_set,
                       "a palette entry's fourth byte is set; it is not "
                       "read as alpha");
}

}  // namespace

PaletteTable DeclaredPalette(const Header& header, const ImageInfo& image) {
  uint32_t entries = header.info[field::kColoursUsed].bits();
  if (entries == 0 && IsIndexed(image)) entries = 1U << image.bits_per_pixel;
  return {header.info.end(), entries,
          header.kind == HeaderKind::kCore ? 3U : 4U};
}

bool ReadPalette(ParseContext& context, const Header& header,
                 PaletteTable table, uint64_t limit, Bitmap& bitmap) {
  const ImageInfo& image = bitmap.image;
  const uint32_t declared = table.entries;
  CheckCounts(context.findings, header, image, declared);

  const uint64_t room = SaturatingSub(limit, table.offset) / table.entry_size;
  if (room < declared) {
    table.entries = static_cast<uint32_t>(room);
    ReportShortfall(context.findings, header, limit, declared, table.entries);
  }
  const ByteRange range = {table.offset, table.length()};
  const uint64_t present = SaturatingSub(context.input.size(), range.offset);
  context.parts.Add(Part::kPalette,
                    {range.offset, std::min(range.length, present)},
                    header.member);
  if (present < range.length) {
    ReportCutShort(context, "the palette", range);
    return false;
  }

  if (!IsIndexed(image)) {
    if (table.entries > 0) {
      context.findings.Add(Code::kPaletteUnneeded, {range, table.entries, 0},
                           "there is a palette, but the pixels hold their own "
                           "colours");
    }
    return true;
  }
  const uint32_t indexable = 1U << image.bits_per_pixel;
  if (table.entries == 0) {
    bitmap.palette = GreyRamp(image.bits_per_pixel);
    bitmap.palette_size = indexable;
  } else {
    bitmap.palette_size = std::min(table.entries, indexable);
    (table.entry_size == 3 ? ReadEntries<3>
                           : ReadEntries<4>)(context, table.offset, bitmap);
  }
  return true;
}

}  // namespace bmpsan

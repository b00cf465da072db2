#include "parse/pixel_layout.h"

#include <algorithm>
#include <string>

#include "absl/strings/substitute.h"
#include "parse/evidence.h"
#include "parse/limits.h"
#include "parse/masks.h"
#include "report/wording.h"

namespace bmpsan {
namespace {

// What bfOffBits is under the commonest header, and so in much careless code.
constexpr uint64_t kCommonOffset = 54;
constexpr FieldSpec kThreeMasks = {"", field::kRedMask.at, 12};

// Whether the declared pixels end where `room` does, give or take some padding.
bool PixelsEndWith(const Header& header, ByteRange room) {
  const ImageInfo& image = header.image.value();
  const uint64_t length = DeclaredLength(header);
  return length > 0 && SaturatingSub(room.length, length) <= 3 &&
         SaturatingSub(length, room.length) <=
             (IsUncompressed(image.compression) ? RowPadding(image) : 0);
}

// 0 if there is no file header.
uint64_t StatedFileSize(const Header& header) {
  return header.file ? (*header.file)[field::kFileSize].bits() : 0;
}

// What a candidate is judged by.
struct Facts {
  const ParseContext& context;
  const Header& header;
  const ImageInfo& image;
  const Room& room;
  PaletteTable tables;  // The palette, after any masks that are repeated.
  PixelLayout layout;   // As declared, with the correction of its start if any.

  uint64_t file_size() const { return context.input.size(); }
  uint64_t row_bytes() const {
    return RowBytes(image.width, image.bits_per_pixel);
  }
  bool in_icon() const { return image.container == Container::kWindowsIcon; }
  // Of the mask that follows the rows.
  uint64_t mask_size() const {
    return in_icon() ? DimensionsOf(image).mask_size() : 0;
  }
  bool EndsWithRoom(uint64_t start) const {
    return PixelsEndWith(header, room.At(start));
  }
  // The rows, as far as there is room for them.
  ByteRange Rows(const PixelLayout& rows) const {
    return {rows.start, std::min(room.At(rows.start).length,
                                 SaturatingMul(rows.stride, image.height))};
  }
};

// The layouts.

PixelLayout AfterTables(const Facts& facts) {
  return {.palette = facts.tables,
          .start = facts.tables.end(),
          .stride = facts.layout.stride};
}

// With an entry for every index, whatever biClrUsed says.
PaletteTable FullPalette(const Facts& facts) {
  PaletteTable full = facts.tables;
  if (IsIndexed(facts.image)) full.entries = 1U << facts.image.bits_per_pixel;
  return full;
}

PixelLayout AfterFullPalette(const Facts& facts) {
  PixelLayout layout = facts.layout;
  layout.start = FullPalette(facts).end();
  return layout;
}

PixelLayout WithStride(const Facts& facts, uint64_t stride) {
  PixelLayout layout = facts.layout;
  layout.stride = stride;
  return layout;
}

PixelLayout Unpadded(const Facts& facts) {
  return WithStride(facts, facts.row_bytes());
}

// The padding is worked out from the width, as if each pixel took one byte.
PixelLayout PaddedByWidth(const Facts& facts) {
  return WithStride(facts, facts.row_bytes() + (4 - facts.image.width % 4) % 4);
}

PixelLayout SpreadOverRoom(const Facts& facts) {
  const uint64_t room = facts.room.At(facts.layout.start).length;
  return WithStride(
      facts, SaturatingSub(room, facts.mask_size()) / facts.image.height);
}

PixelLayout PaddedToFourPixels(const Facts& facts) {
  return WithStride(facts, (uint64_t{facts.image.width} + 3) / 4 * 12);
}

// Evidence from lengths.

// Whether the rows take exactly the room that there is. In an icon they may
// leave room for a mask, padded or not.
bool FillsRoom(const Facts& facts, const PixelLayout& layout) {
  const ImageInfo& image = facts.image;
  const uint64_t room = facts.room.At(layout.start).length;
  const uint64_t rows = SaturatingMul(layout.stride, image.height);
  if (rows > room) return false;
  const uint64_t unpadded_mask = RowBytes(image.width, 1) * image.height;
  return room - rows == 0 || room - rows == facts.mask_size() ||
         (facts.in_icon() && room - rows == unpadded_mask);
}

// Whether the file states that the pixel data ends where its room does.
bool RoomIsStated(const Facts& facts, uint64_t start) {
  const Header& header = facts.header;
  const ByteRange room = facts.room.At(start);
  if (facts.in_icon()) return header.entry_end == room.end();
  if (!header.alone) return false;
  const uint32_t image_size = header.info[field::kImageSize].bits();
  return image_size != 0 ? image_size == room.length
                         : StatedFileSize(header) == facts.file_size();
}

// OS/2 puts all headers first. The room of one then takes in the pixels of
// those after it, which have not been located yet.
bool LaterPixelsMayFollow(const Facts& facts) {
  return std::ranges::any_of(
      facts.context.parts.all(), [&](const FilePart& each) {
        return each.part == Part::kFileHeader &&
               each.range.offset > facts.header.info.offset();
      });
}

// Evidence from bytes. Members can share them, so a member pays for each look.

bool PaysFor(const Facts& facts, ByteRange range, uint64_t rows) {
  return facts.header.alone ||
         (ChargeForReading(facts.context, range) &&
          Charge(facts.context, range, WorkBudget::kStepsPerRow * rows));
}

bool HasZeroPadding(const Facts& facts, const PixelLayout& layout) {
  const ByteRange rows = facts.Rows(layout);
  return PaysFor(facts, rows, rows.length / layout.stride) &&
         PaddingIsZero(facts.context.input, rows, facts.row_bytes(),
                       layout.stride);
}

bool ZerosFollowDeclaredRows(const Facts& facts) {
  const ByteRange rest = facts.room.At(facts.Rows(facts.layout).end());
  return PaysFor(facts, rest, 0) && IsZero(facts.context.input, rest);
}

// Whether the declared rows leave only zeros unexplained. They are then sound
// rows that were cut off, or that a short mask or an unused buffer follows.
bool DeclaredRowsLookSound(const Facts& facts) {
  return HasZeroPadding(facts, facts.layout) && ZerosFollowDeclaredRows(facts);
}

// The evidence for each candidate.

// bfOffBits leaves out whole tables, or the rest of a long header.
bool OffsetOmitsTables(const Facts& facts, const PixelLayout& layout) {
  const Header& header = facts.header;
  const uint64_t offset = facts.layout.start;
  const bool is_known_mistake =
      offset == 0 || offset == header.info.offset() + header.size() ||
      offset == facts.tables.offset || offset == facts.layout.palette.end() ||
      (offset == kCommonOffset && header.alone && !facts.EndsWithRoom(offset));
  return is_known_mistake && offset != layout.start &&
         facts.EndsWithRoom(layout.start);
}

// A palette that really is short, with a trailer to make up the length, has no
// index past its end.
bool OffsetOmitsUsedEntries(const Facts& facts, const PixelLayout& layout) {
  const uint64_t offset = facts.layout.start;
  const PaletteTable& palette = layout.palette;
  if (!facts.header.alone || !IsIndexed(facts.image) ||
      offset <= palette.offset || offset >= layout.start ||
      !facts.EndsWithRoom(layout.start)) {
    return false;
  }
  const uint64_t counted = (offset - palette.offset) / palette.entry_size;
  Input& input = facts.context.input;
  return UsesIndex(input, facts.image, offset, {counted, kSaturated}) &&
         UsesIndex(input, facts.image, layout.start,
                   {counted, palette.entries});
}

// bfOffBits counts an entry for every index, or 256. A file that has them all
// and was cut by as many bytes gives that away in bfSize.
bool OffsetCountsFullPalette(const Facts& facts, const PixelLayout& layout) {
  const uint64_t offset = facts.layout.start;
  PaletteTable largest = facts.tables;
  largest.entries = 256;
  return offset > layout.start &&
         (offset == FullPalette(facts).end() || offset == largest.end()) &&
         StatedFileSize(facts.header) <= facts.file_size() &&
         facts.EndsWithRoom(layout.start) && !facts.EndsWithRoom(offset);
}

bool OffsetLeavesFile(const Facts& facts, const PixelLayout& /*layout*/) {
  return facts.header.file && facts.layout.start > facts.file_size();
}

bool OffsetIsInHeaders(const Facts& facts, const PixelLayout& /*layout*/) {
  return facts.header.file && facts.context.parts.InHeaders(facts.layout.start);
}

// The file is whole, and the pixels fit it only from an earlier place.
bool OffsetIsTooLarge(const Facts& facts, const PixelLayout& layout) {
  const uint64_t offset = facts.layout.start;
  return offset > layout.start &&
         StatedFileSize(facts.header) == facts.file_size() &&
         facts.EndsWithRoom(layout.start) && !facts.EndsWithRoom(offset);
}

// bfOffBits leaves out a palette that the file has room for, but the length
// does not make that certain.
bool OffsetOmitsLikelyPalette(const Facts& facts, const PixelLayout& layout) {
  const Header& header = facts.header;
  const uint64_t offset = facts.layout.start;
  const PaletteTable& palette = layout.palette;
  if (!header.alone || !IsIndexed(facts.image) ||
      layout.start > facts.file_size() ||
      offset >= palette.offset + palette.entry_size ||
      facts.EndsWithRoom(offset)) {
    return false;
  }
  const uint64_t length = DeclaredLength(header);
  const uint64_t size_before_any_cut =
      std::max(facts.file_size(), StatedFileSize(header));
  const uint64_t room = facts.room.At(layout.start).length;
  const bool has_room =
      (length > 0 &&
       SaturatingAdd(layout.start, length) <= size_before_any_cut) ||
      (RoomIsStated(facts, layout.start) && room % facts.image.height == 0 &&
       room / facts.image.height >= facts.row_bytes());
  return has_room && LooksLikePalette(facts.context.window, palette);
}

// An icon has no bfOffBits to say where its rows start.
bool IconHasFullPalette(const Facts& facts, const PixelLayout& layout) {
  return facts.in_icon() && layout.start > facts.layout.start &&
         FillsRoom(facts, layout) &&
         LooksLikePalette(facts.context.window, FullPalette(facts)) &&
         !DeclaredRowsLookSound(facts);
}

// With zeros where the padding belongs, these would be rows that were cut off.
bool RowsAreUnpadded(const Facts& facts, const PixelLayout& layout) {
  return RoomIsStated(facts, layout.start) &&
         !HasZeroPadding(facts, facts.layout);
}

// Such a writer may state the length of correct rows, so only the real length
// counts. Files often end in an unused buffer, but an icon's members do not.
// If it also works out an icon's offsets from correct rows, the second member
// is not where the directory says, and the icon cannot be salvaged.
bool RowsArePaddedByWidth(const Facts& facts, const PixelLayout& layout) {
  if (LaterPixelsMayFollow(facts)) return false;
  const uint64_t surplus = SaturatingSub(
      facts.room.At(facts.Rows(facts.layout).end()).length, facts.mask_size());
  return facts.image.bits_per_pixel > 8 && HasZeroPadding(facts, layout) &&
         ((facts.in_icon() && surplus > 3) || !DeclaredRowsLookSound(facts));
}

bool RowsAreLonger(const Facts& facts, const PixelLayout& layout) {
  return layout.stride > facts.layout.stride &&
         RoomIsStated(facts, layout.start) && HasZeroPadding(facts, layout) &&
         !DeclaredRowsLookSound(facts);
}

// The padding can hold anything; AndroidBmpUtil fills it with FF. A single row
// reads the same either way.
bool RowsEndInWholePixels(const Facts& facts, const PixelLayout& layout) {
  return facts.image.bits_per_pixel == 24 && facts.image.height > 1 &&
         RoomIsStated(facts, layout.start) && !ZerosFollowDeclaredRows(facts);
}

// What a candidate corrects. A file can be wrong in both.
enum class Aspect : uint8_t { kStart, kStride };

struct Candidate {
  Aspect aspect;
  PixelLayout (*layout)(const Facts&);
  bool (*evidence)(const Facts&, const PixelLayout&);
  Code code;  // In a Windows icon it is always `icon-layout-wrong`.
  // $0 is the declared start or stride, $1 the real one, $2 the file's length.
  absl::string_view message;
  bool beyond_salvage = false;
};

constexpr absl::string_view kStartsElsewhere =
    "bfOffBits is $0, but the pixels start at $1";
constexpr absl::string_view kLeavesFile =
    "bfOffBits is $0, but the file has only $2 bytes";
constexpr absl::string_view kInHeaders =
    "bfOffBits is $0, which lies inside the headers";
constexpr absl::string_view kOtherStride =
    "each row takes $1, but should be padded to $0";

// Of each aspect, the first with evidence is taken.
constexpr Candidate kCandidates[] = {
    {Aspect::kStart, AfterTables, OffsetOmitsTables, Code::kPixelOffsetWrong,
     kStartsElsewhere},
    {Aspect::kStart, AfterTables, OffsetOmitsUsedEntries,
     Code::kPixelOffsetWrong, kStartsElsewhere},
    {Aspect::kStart, AfterTables, OffsetCountsFullPalette,
     Code::kPixelOffsetWrong, kStartsElsewhere},
    {Aspect::kStart, AfterTables, OffsetLeavesFile, Code::kPixelOffsetPastEnd,
     kLeavesFile},
    {Aspect::kStart, AfterTables, OffsetIsInHeaders,
     Code::kPixelOffsetInHeaders, kInHeaders},
    {Aspect::kStart, AfterTables, OffsetIsTooLarge, Code::kPixelOffsetPastEnd,
     "bfOffBits is $0, which leaves no room for the pixels; they fit exactly "
     "from $1"},
    {Aspect::kStart, AfterTables, OffsetOmitsLikelyPalette,
     Code::kPaletteMissing,
     "bfOffBits leaves no room for the palette, which seems to be there, with "
     "the pixels at $1"},
    {Aspect::kStart, AfterFullPalette, IconHasFullPalette,
     Code::kIconLayoutWrong,
     "biClrUsed puts the pixels at $0, but the member has a full palette, with "
     "the pixels at $1"},
    {Aspect::kStride, Unpadded, RowsAreUnpadded, Code::kRowsNotPadded,
     kOtherStride},
    {Aspect::kStride, PaddedByWidth, RowsArePaddedByWidth,
     Code::kRowStrideWrong, kOtherStride},
    {Aspect::kStride, SpreadOverRoom, RowsAreLonger, Code::kRowStrideWrong,
     kOtherStride},
    // Only zeros tell padding from pixels well enough to salvage the rows.
    {Aspect::kStride, PaddedToFourPixels, RowsEndInWholePixels,
     Code::kRowStrideWrong, kOtherStride, /*beyond_salvage=*/true},
};

// Another stride is considered only if it accounts for every byte.
bool IsPossible(const Facts& facts, Aspect aspect, const PixelLayout& layout) {
  return aspect == Aspect::kStart ||
         (IsUncompressed(facts.image.compression) &&
          layout.stride != facts.layout.stride && FillsRoom(facts, layout));
}

const Candidate* FindCandidate(const Facts& facts, Aspect aspect) {
  for (const Candidate& candidate : kCandidates) {
    if (candidate.aspect != aspect) continue;
    const PixelLayout layout = candidate.layout(facts);
    if (IsPossible(facts, aspect, layout) &&
        candidate.evidence(facts, layout)) {
      return &candidate;
    }
  }
  return nullptr;
}

void ReportCandidate(const Facts& facts, const Candidate& candidate) {
  const Header& header = facts.header;
  const PixelLayout& declared = facts.layout;
  const PixelLayout real = candidate.layout(facts);
  Finding finding;
  std::string message;
  if (candidate.aspect == Aspect::kStart) {
    finding = header.file ? (*header.file)[field::kPixelOffset].Expected(
                                ClampToSigned(real.start))
                          : header.info[field::kColoursUsed].Expected(
                                FullPalette(facts).entries);
    message = absl::Substitute(candidate.message, declared.start, real.start,
                               facts.file_size());
  } else {
    finding = {facts.Rows(real), ClampToSigned(real.stride),
               ClampToSigned(declared.stride)};
    message = absl::Substitute(candidate.message, declared.stride,
                               Count(real.stride, "byte"));
  }
  finding.beyond_salvage = candidate.beyond_salvage;
  facts.context.findings.Add(
      facts.in_icon() ? Code::kIconLayoutWrong : candidate.code, finding,
      message);
}

PixelLayout DeclaredLayout(const Header& header) {
  const ImageInfo& image = header.image.value();
  PixelLayout layout = {.palette = DeclaredPalette(header, image),
                        .start = DeclaredStart(header),
                        .stride = RowStride(image.width, image.bits_per_pixel)};
  // A member of an array may share pixels that lie before its own header.
  if (layout.start >= layout.palette.offset) {
    layout.palette_limit = layout.start;
  }
  return layout;
}

// Whether the pixels end exactly with their room, or where those of another
// member begin. No other layout is then looked for.
bool LayoutFits(const Facts& facts) {
  const PixelLayout& layout = facts.layout;
  const uint64_t pixels = DeclaredLength(facts.header);
  const uint64_t length = SaturatingAdd(pixels, facts.mask_size());
  const uint64_t room = facts.room.At(layout.start).length;
  return pixels > 0 && (length == room ||
                        (length < room &&
                         facts.context.parts.HasPartAt(layout.start + length)));
}

// Some clipboard producers repeat the three masks after a header that has them.
bool RepeatsMasks(const Facts& facts) {
  const Header& header = facts.header;
  const PaletteTable& palette = facts.layout.palette;
  return header.alone && facts.image.compression == Compression::kBitfields &&
         header.size() >= 108 &&
         SaturatingAdd(palette.end() + kThreeMasks.size,
                       UncompressedSize(facts.image)) <= facts.file_size() &&
         facts.context.window.View(palette.offset, kThreeMasks.size)
             .Equals(header.info.View(kThreeMasks).bytes());
}

}  // namespace

PixelLayout ChoosePixelLayout(ParseContext& context, const Header& header,
                              const Room& room) {
  const PixelLayout declared = DeclaredLayout(header);
  Facts facts = {context, header,           header.image.value(),
                 room,    declared.palette, declared};
  if (LayoutFits(facts)) return declared;
  if (RepeatsMasks(facts)) facts.tables.offset += kThreeMasks.size;
  if (!header.file) facts.layout = AfterTables(facts);

  for (const Aspect aspect : {Aspect::kStart, Aspect::kStride}) {
    if (const Candidate* candidate = FindCandidate(facts, aspect)) {
      ReportCandidate(facts, *candidate);
      facts.layout = candidate->layout(facts);
      if (LayoutFits(facts)) break;
    }
  }
  return facts.layout;
}

bool MasksAreMissing(const ParseContext& context, const Header& header,
                     Reader bytes) {
  const uint64_t file_size = context.input.size();
  const ByteRange rest = {bytes.offset(), file_size - bytes.offset()};
  if (!header.alone || !header.image ||
      header.image->compression != Compression::kBitfields ||
      !PixelsEndWith(header, rest)) {
    return false;
  }
  const bool start_here =
      header.file ? (*header.file)[field::kPixelOffset].bits() == bytes.offset()
                  : header.info[field::kColoursUsed].value == 0;
  // A file with masks has this length too, if it has lost its last 12 bytes.
  return start_here && (StatedFileSize(header) == file_size ||
                        !LookLikeMasks(bytes, header.image->bits_per_pixel));
}

uint64_t DeclaredStart(const Header& header) {
  return header.file ? (*header.file)[field::kPixelOffset].bits()
                     : DeclaredPalette(header, header.image.value()).end();
}

uint64_t DeclaredLength(const Header& header) {
  const ImageInfo& image = header.image.value();
  return IsUncompressed(image.compression)
             ? UncompressedSize(image)
             : header.info[field::kImageSize].bits();
}

void ValidatePixelOffset(ParseContext& context, const Field& offset) {
  const uint64_t file_size = context.input.size();
  if (offset.bits() > file_size) {
    context.findings.Add(
        Code::kPixelOffsetPastEnd, offset.Unexpected(),
        absl::Substitute(kLeavesFile, offset.value, "", file_size));
  } else if (context.parts.InHeaders(offset.bits())) {
    context.findings.Add(Code::kPixelOffsetInHeaders, offset.Unexpected(),
                         absl::Substitute(kInHeaders, offset.value));
  }
}

}  // namespace bmpsan

#include "parse/windows_icon.h"

#include <algorithm>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_format.h"
#include "options/parsers.h"
#include "parse/accounting.h"
#include "parse/bitmap.h"
#include "parse/evidence.h"
#include "parse/parse.h"
#include "report/wording.h"

namespace bmpsan {
namespace {

bool FitsIcon(const ImageInfo& image) {
  return std::max(image.width, image.height) <= kLargestIconSide;
}

// Entries can share a bitmap, so each look at its pixels is charged.
bool AnyAlpha(const Context& context, const Bitmap& colour) {
  if (!ChargeForReading(context, colour.pixels)) return false;
  Window window(context.input, context.input.band_size());
  for (uint32_t y = 0; y < colour.image.height; ++y) {
    const ByteRange range = colour.RowRange(y);
    Reader row = window.View(range.offset, ClampToSize(range.length));
    while (!row.empty()) {
      if ((row.Number(4) & colour.masks.alpha) != 0) return true;
    }
  }
  return false;
}

class WindowsIconParser {
 public:
  WindowsIconParser(ParseContext& context, LimitChecker& limits, Layout& layout)
      : context_(context),
        findings_(context.findings),
        options_(context.options),
        limits_(limits),
        layout_(layout),
        has_decoder_(DecoderFor(options_, Container::kWindowsIcon,
                                Compression::kPng) != nullptr) {}

  void Parse() {
    entries_ = ReadIconDirectory(context_);
    layout_.lists_members = true;
    for (const IconEntry& entry : entries_) {
      layout_.members.push_back(entry.image.value_or(
          ImageInfo{.container = Container::kWindowsIcon}));
    }
    only_member_ = options_.member;
    if (!only_member_ && RulesForFile(options_).becomes_png) {
      only_member_ = LargestMember(layout_.members);
    }
    for (const IconEntry& entry : entries_) {
      if (entry.image && IsDecoded(entry)) {
        limits_.CheckIconMember(entry.width_range(), entry.height_range(),
                                *entry.image);
      }
    }
    if (entries_.empty() || context_.budget.closed()) return;
    for (const IconEntry& entry : entries_) {
      if (entry.is_png) LocatePng(entry);
      if (entry.dib) LocateDib(entry, *entry.dib);
    }
    only_member_ ? ChooseOne() : ChooseAll();
  }

 private:
  // A PNG that could not be written is not given to the third-party decoder.
  bool IsDecoded(const IconEntry& entry) const {
    if (!entry.is_png) return true;
    return has_decoder_ && entry.image &&
           (only_member_ ? only_member_ == entry.index
                         : FitsIcon(*entry.image));
  }

  void LocatePng(const IconEntry& entry) {
    // A second entry for one PNG would be dropped, after it had doubled the
    // work.
    if (IsDecoded(entry) && decoded_pngs_.insert(entry.room.offset).second) {
      Bitmap png;
      png.image = entry.image.value();
      png.pixels = entry.room;
      png.declared_size = entry.length();
      png.member = entry.index;
      layout_.pictures.push_back({png.image, png, std::nullopt});
      return;
    }
    ++layout_.unread_members;
    const ByteRange range = {
        entry.room.offset,
        std::min<uint64_t>(entry.room.length, entry.length().bits())};
    context_.parts.Add(Part::kPixels, range, entry.index);
    CheckEntryLength(findings_, entry.length(), range.length);
    if (!entry.image && has_decoder_) {
      findings_.Add(Code::kEmbeddedImageInvalid, {entry.room},
                    "the embedded picture does not decode: it states no size");
    }
  }

  void LocateDib(const IconEntry& entry, const Header& header) {
    Room room(context_, entry.index);
    room.Exclude({entry.room.end(), context_.input.size() - entry.room.end()});
    const std::optional<Bitmap> colour = LocateBitmap(context_, header, room);
    if (!colour) return;
    const uint64_t rows_end =
        SaturatingAdd(colour->pixels.offset,
                      SaturatingMul(colour->stride, colour->image.height));
    const ByteRange mask_room = room.At(colour->pixels.end());
    Picture picture = {colour->image, colour, std::nullopt};
    uint64_t end = rows_end;
    if (mask_room.offset == rows_end &&
        IsShortMask(entry, *colour, mask_room)) {
      TakeShortMask(entry, *colour, mask_room);
      end = mask_room.end();
    } else if (HasMask(header, *colour, mask_room)) {
      picture.mask = LocateMask(*colour, mask_room);
      end = SaturatingAdd(end, DimensionsOf(colour->image).mask_size());
    }
    // The entry may count a profile that follows the picture, or leave it out.
    const std::optional<ByteRange> profile = DeclaredProfile(header);
    if (!profile || profile->offset < end ||
        profile->end() != header.entry_end) {
      CheckEntryLength(findings_, entry.length(), end - entry.room.offset);
    }
    layout_.pictures.push_back(picture);
  }

  // Pillow and FFmpeg write a clear mask, but do not pad its rows, and other
  // writers put a profile in its place. A mask with a set bit cannot be read
  // without knowing its rows' length.
  bool IsShortMask(const IconEntry& entry, const Bitmap& colour,
                   ByteRange mask) const {
    const bool ends_at_profile = mask.end() < entry.room.end();
    return colour.image.bits_per_pixel < 32 &&
           mask.length < DimensionsOf(colour.image).mask_size() &&
           (ends_at_profile || entry.length().bits() == entry.room.length) &&
           ChargeForReading(context_, mask) && IsZero(context_.input, mask);
  }

  void TakeShortMask(const IconEntry& entry, const Bitmap& colour,
                     ByteRange mask) {
    const uint64_t size = DimensionsOf(colour.image).mask_size();
    context_.parts.Add(Part::kPixels, mask, entry.index);
    findings_.Add(
        Code::kIconMaskShort,
        entry.length().Expected(
            ClampToSigned(entry.room.length + size - mask.length)),
        absl::StrFormat("the mask of member %d has %d of its %s, none of them "
                        "set; the picture is read as opaque",
                        entry.index, mask.length, Count(size, "byte")));
  }

  // At 32 bits a writer may leave the AND mask out. A partial mask is then no
  // fault, unless the picture has no alpha and so depends on it.
  bool HasMask(const Header& header, const Bitmap& colour,
               ByteRange room) const {
    if (colour.image.bits_per_pixel != 32) return true;
    const uint64_t size = DimensionsOf(colour.image).mask_size();
    if (room.length == size) return true;
    if (room.length == 0 || header.entry_end <= room.offset) return false;
    return room.length > size || !AnyAlpha(context_, colour);
  }

  Bitmap LocateMask(const Bitmap& colour, ByteRange room) {
    Bitmap mask;
    mask.image = colour.image;
    mask.image.bits_per_pixel = 1;
    mask.image.compression = Compression::kNone;
    mask.palette_size = 2;
    mask.pixels = room;
    mask.stride = RowStride(mask.image.width, 1);
    mask.member = colour.member;
    mask.truncated = colour.truncated;  // One cut is reported once.
    if (!mask.truncated) MeasureRows(context_, mask);
    return mask;
  }

  void ChooseOne() {
    layout_.chosen = ChooseMember(context_, layout_.members);
    if (layout_.chosen && layout_.chosen_picture() == nullptr) {
      const IconEntry& entry = entries_[*layout_.chosen];
      ReportIfNoDecoder(entry, /*beyond_salvage=*/true);
      RefuseWithoutPicture(entry, "that member has no picture");
    }
  }

  void ChooseAll() {
    std::vector<uint32_t> candidates;
    for (const Picture& picture : layout_.pictures) {
      if (FitsIcon(picture.image)) {
        candidates.push_back(picture.primary().member);
      }
    }
    for (const IconEntry& entry : entries_) {
      if (entry.image && !FitsIcon(*entry.image)) {
        ReportTooLarge(entry);
      } else {
        ReportIfNoDecoder(entry, /*beyond_salvage=*/candidates.empty());
      }
    }
    layout_.icon_members =
        ChooseIconMembers(context_, layout_.members, std::move(candidates));
    if (layout_.writes_icon()) {
      layout_.chosen = layout_.icon_members.back();
      return;
    }
    const auto png = std::ranges::find(entries_, true, &IconEntry::is_png);
    const IconEntry& entry = png != entries_.end() ? *png : entries_.front();
    RefuseWithoutPicture(entry, WhyNoMemberIsLeft(entry));
  }

  static std::string WhyNoMemberIsLeft(const IconEntry& entry) {
    if (!entry.image || FitsIcon(*entry.image)) {
      return "no member is left to write as an icon";
    }
    return absl::StrFormat(
        "member %d has %d x %d pixels, and no member fits the 256 a side that "
        "an icon can hold; --member %d writes it as a BMP",
        entry.index, entry.image->width, entry.image->height, entry.index);
  }

  void ReportTooLarge(const IconEntry& entry) {
    findings_.Add(Code::kIconMemberSkipped, {entry.record.range()},
                  absl::StrFormat("member %d is over 256 pixels wide or high; "
                                  "--member writes it as a BMP",
                                  entry.index));
  }

  void ReportIfNoDecoder(const IconEntry& entry, bool beyond_salvage) {
    if (!entry.is_png || has_decoder_) return;
    findings_.Add(
        Code::kEmbeddedImage,
        {.range = {entry.room.offset, 1}, .beyond_salvage = beyond_salvage},
        absl::StrFormat(
            "member %d is a PNG; %s", entry.index,
            WhyNoParser(options_.decode_embedded, "--decode-embedded")));
  }

  void RefuseWithoutPicture(const IconEntry& entry, std::string message) {
    // Another error says better why there is no picture.
    if (findings_.verdict() >= Verdict::kRejected) return;
    findings_.Add(Code::kIconDirectoryInvalid,
                  {.range = entry.record.range(), .beyond_salvage = true},
                  std::move(message));
  }

  ParseContext& context_;
  Findings& findings_;
  const Options& options_;
  LimitChecker& limits_;
  Layout& layout_;
  const bool has_decoder_;
  std::vector<IconEntry> entries_;
  std::optional<uint32_t> only_member_;  // Absent if an icon is written.
  std::set<uint64_t> decoded_pngs_;      // By their offsets.
};

}  // namespace

bool IsWindowsIcon(Window& window) {
  return AsText(window.View(0, 4).bytes()) == absl::string_view("\0\0\1\0", 4);
}

void ParseWindowsIcon(ParseContext& context, LimitChecker& limits,
                      Layout& layout) {
  WindowsIconParser(context, limits, layout).Parse();
}

}  // namespace bmpsan

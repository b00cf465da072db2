#include "parse/stated_end.h"

#include <algorithm>

#include "parse/container.h"
#include "parse/foreign_format.h"
#include "parse/pixel_layout.h"
#include "parse/windows_icon.h"

namespace bmpsan {
namespace {

// Returns where the rows end.
uint64_t AddRows(uint64_t start, const ImageInfo& image, uint32_t depth,
                 StatedEnd& stated) {
  const uint64_t stride = RowStride(image.width, depth);
  const uint64_t end =
      SaturatingAdd(start, SaturatingMul(stride, image.height));
  stated.rows.push_back(
      {{start, end - start}, RowBytes(image.width, depth), stride});
  return end;
}

// Returns where the pixels end; 0 if the header does not say.
uint64_t AddPixels(const std::optional<Header>& header, StatedEnd& stated) {
  if (!header || !header->image || DeclaredLength(*header) == 0) return 0;
  const ImageInfo& image = *header->image;
  const uint64_t start = DeclaredStart(*header);
  return IsUncompressed(image.compression)
             ? AddRows(start, image, image.bits_per_pixel, stated)
             : start + DeclaredLength(*header);
}

void AddBitmapLengths(const Header& header, StatedEnd& stated) {
  const uint64_t pixels_end = AddPixels(header, stated);
  if (pixels_end == 0) return;
  // Listed even without a profile, so that two such lists can be compared.
  const ByteRange profile = DeclaredProfile(header).value_or(ByteRange{});
  stated.lengths.push_back(std::max(profile.end(), pixels_end));
  stated.lengths.push_back(pixels_end);
  if (const uint32_t size = header.info[field::kImageSize].bits(); size > 0) {
    stated.lengths.push_back(DeclaredStart(header) + size);
  }
}

StatedEnd OfBmpFamily(ParseContext& context) {
  const Reader start = context.window.View(0, kBytesToIdentify);
  const std::optional<Container> container =
      context.options.dib ? Container::kPackedDib : ContainerOf(start);
  if (!container || IsPlainText(start)) return {};

  StatedEnd stated = {container, RawFileHeader(start)[field::kType].range};
  if (container == Container::kBitmap) {
    const Field size = RawFileHeader(start)[field::kFileSize];
    stated.range = size.range;
    stated.lengths.push_back(size.bits());
    if (size.bits() == context.input.size()) return stated;
  } else if (container == Container::kPackedDib) {
    const Field size = RawHeader<4>(start)[field::kHeaderSize];
    if (!HeaderKindOf(size.bits())) return {};
    stated.range = size.range;
  }

  uint64_t end = 0;
  for (const MemberHeaders& member : ReadContainer(context).members) {
    if (member.colour && member.colour->alone) {
      AddBitmapLengths(*member.colour, stated);
    } else {
      end = std::max({end, AddPixels(member.mask, stated),
                      AddPixels(member.colour, stated)});
    }
  }
  if (end > 0) stated.lengths.push_back(end);
  return stated;
}

StatedEnd OfWindowsIcon(ParseContext& context) {
  const RawHeader<kIconHeaderSize> start(
      context.window.View(0, kIconHeaderSize));
  const uint64_t count = std::min<uint64_t>(start[field::kIconCount].bits(),
                                            context.options.limits.max_members);
  Reader directory =
      context.window.View(kIconHeaderSize, kIconEntrySize * ClampToSize(count));
  uint64_t end = 0;
  uint64_t last_member = 0;
  while (!directory.empty()) {
    const RawHeader<kIconEntrySize> entry(directory.Take(kIconEntrySize));
    const uint64_t offset = entry[field::kEntryOffset].bits();
    end = std::max(end, offset + entry[field::kEntryLength].bits());
    last_member = std::max(last_member, offset);
  }
  StatedEnd stated = {Container::kWindowsIcon, start.range(), {end}};
  if (end == context.input.size()) return stated;

  for (const IconEntry& entry : ReadIconDirectory(context)) {
    if (!entry.dib || !entry.image) continue;
    const ImageInfo& image = *entry.image;
    const uint64_t mask_start =
        AddRows(DeclaredStart(*entry.dib), image, image.bits_per_pixel, stated);
    const uint64_t mask_end = AddRows(mask_start, image, 1, stated);
    if (entry.room.offset == last_member) {
      stated.lengths = {end, mask_end};
    }
    // Without room for a mask, those bytes are the next member's.
    if (mask_start >= entry.room.offset + entry.length().bits()) {
      stated.rows.pop_back();
    }
  }
  return stated;
}

}  // namespace

StatedEnd ReadStatedEnd(Input& input, Window& window, const Options& options) {
  Findings discarded(options);
  WorkBudget budget(input.size());
  PartList parts;
  ParseContext context = {{options, discarded, input, window, budget}, parts};
  StatedEnd stated = options.ico && IsWindowsIcon(window)
                         ? OfWindowsIcon(context)
                         : OfBmpFamily(context);
  // With too many members, the last was not reached.
  if (budget.closed()) return {};
  return stated;
}

}  // namespace bmpsan

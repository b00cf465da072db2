#include "inspect/byte_map.h"

#include <algorithm>
#include <map>
#include <string>
#include <tuple>

#include "absl/strings/str_cat.h"
#include "report/wording.h"

namespace bmpsan {
namespace {

// Hands out each byte to the first range that asks for it.
class RangeAssigner {
 public:
  explicit RangeAssigner(uint64_t size) {
    if (size > 0) free_[size] = 0;
  }

  void Add(const Range& wanted) {
    const uint64_t end = wanted.offset + wanted.length;
    auto gap = free_.upper_bound(wanted.offset);
    while (gap != free_.end() && gap->second < end) {
      const auto [gap_end, gap_start] = *gap;
      Range& given = ranges_.emplace_back(wanted);
      given.offset = std::max(gap_start, wanted.offset);
      given.length = std::min(gap_end, end) - given.offset;
      if (given.length < wanted.length && wanted.part != Part::kUnread) {
        given.value.reset();
        given.meaning = "in part; the rest lies in another range";
      }
      gap = free_.erase(gap);
      if (gap_start < given.offset) free_[given.offset] = gap_start;
      if (end < gap_end) free_[gap_end] = end;
    }
  }

  std::vector<Range> Take() {
    std::sort(
        ranges_.begin(), ranges_.end(),
        [](const Range& a, const Range& b) { return a.offset < b.offset; });
    return std::move(ranges_);
  }

 private:
  // The ranges that are not given out yet, each from its end to its start.
  std::map<uint64_t, uint64_t> free_;
  std::vector<Range> ranges_;
};

std::string DescribePixels(const Bitmap& bitmap) {
  const ImageInfo& image = bitmap.image;
  if (!IsUncompressed(image.compression)) {
    return absl::StrCat(Name(image.compression), " data");
  }
  return absl::StrCat(Count(image.height, "row"), " of ",
                      Count(bitmap.stride, "byte"));
}

// By where they start.
std::map<uint64_t, std::string> DescribeAllPixels(const Layout& layout) {
  std::map<uint64_t, std::string> meanings;
  for (const Picture& picture : layout.pictures) {
    if (const auto& mask = picture.mask) {
      meanings.emplace(mask->pixels.offset,
                       (picture.image.container == Container::kWindowsIcon
                            ? "the AND mask, "
                            : "XOR and AND masks, ") +
                           DescribePixels(*mask));
    }
    if (const auto& colour = picture.colour) {
      meanings.emplace(colour->pixels.offset, DescribePixels(*colour));
    }
  }
  return meanings;
}

absl::string_view MeaningOf(Part part) {
  switch (part) {
    case Part::kPalette:
      return "blue, green and red of each entry";
    case Part::kProfile:
      return "an ICC profile, or the path of one";
    case Part::kPadding:
      return "zeros that align the file";
    case Part::kGap:
    case Part::kTrailer:
      return "belongs to no part";
    case Part::kUnread:
      return "not reached, because of a fault or a limit";
    default:
      return "";
  }
}

Range Whole(const FilePart& file_part) {
  return {.offset = file_part.range.offset,
          .length = file_part.range.length,
          .part = file_part.part,
          .member = file_part.member,
          .name = Name(file_part.part),
          .value = std::nullopt,
          .meaning = std::string(MeaningOf(file_part.part))};
}

// A field that a transfer as text has lengthened no longer spells its value.
void MoveToReceived(InputFile& file, Range& range) {
  const ByteRange moved =
      file.AsReceived(ByteRange{range.offset, range.length});
  if (range.value && moved.length != range.length) {
    range.meaning = absl::StrCat("was ", *range.value, " before the damage; ",
                                 range.meaning);
    range.value.reset();
  }
  range.offset = moved.offset;
  range.length = moved.length;
}

}  // namespace

std::vector<Range> MapBytes(InputFile& file, const Layout& layout,
                            const PartList& parts) {
  const uint64_t size = file.input().size();
  std::vector<FilePart> file_parts(parts.all().begin(), parts.all().end());
  file_parts.push_back({Part::kUnread, {0, size}, 0});
  std::ranges::sort(file_parts, {}, [](const FilePart& file_part) {
    return std::tuple(!IsHeader(file_part.part), file_part.part,
                      file_part.member, file_part.range.offset,
                      file_part.range.length);
  });

  std::map<uint64_t, std::string> pixel_meanings = DescribeAllPixels(layout);
  RangeAssigner assigner(size);
  for (const FilePart& file_part : file_parts) {
    if (IsHeader(file_part.part)) {
      for (const Range& field : FieldsOf(file_part, file.window())) {
        assigner.Add(field);
      }
      continue;
    }
    Range range = Whole(file_part);
    if (file_part.part == Part::kPixels) {
      range.meaning = pixel_meanings[range.offset];
    }
    assigner.Add(range);
  }

  std::vector<Range> ranges = assigner.Take();
  for (Range& range : ranges) {
    const bool is_shared = range.part == Part::kIconDirectory
                               ? range.offset < kIconHeaderSize
                               : range.part >= Part::kPadding;
    if (!layout.lists_members || is_shared) range.member.reset();
    MoveToReceived(file, range);
  }
  return ranges;
}

}  // namespace bmpsan

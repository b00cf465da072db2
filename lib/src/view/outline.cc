#include "view/outline.h"

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "report/wording.h"

namespace bmpsan {
namespace {

Section StartSection(const Range& range) {
  Section section;
  section.part = range.part;
  section.title = std::string(Name(range.part));
  if (range.member) {
    absl::StrAppend(&section.title, " of member ", *range.member);
  }
  section.offset = range.offset;
  return section;
}

}  // namespace

bool Section::whole() const {
  return rows.size() == 1 && rows.front().range->name == Name(part);
}

Outline MakeOutline(const Inspection& inspection) {
  Outline outline;
  const std::vector<Diagnostic>& diagnostics = inspection.report.diagnostics;
  auto next = diagnostics.begin();
  const Range* previous = nullptr;
  for (const Range& range : inspection.ranges) {
    if (previous == nullptr || previous->part != range.part ||
        previous->member != range.member || range.name == Name(range.part)) {
      outline.sections.push_back(StartSection(range));
    }
    previous = &range;
    Section& section = outline.sections.back();
    section.length += range.length;
    Row& row = section.rows.emplace_back();
    row.range = &range;
    while (next != diagnostics.end() &&
           next->offset < range.offset + range.length) {
      row.diagnostics.push_back(&*next++);
    }
  }
  while (next != diagnostics.end()) outline.at_end.push_back(&*next++);
  return outline;
}

std::string ByteCount(uint64_t count) { return Count(count, "byte"); }

std::string Overview(const Report& report) {
  std::string text = ByteCount(report.size);
  if (!report.image) return text;
  const ImageInfo& image = *report.image;
  absl::StrAppend(&text, ", ", Name(image.container));
  text += ", ";
  if (report.member && report.members.size() > 1) {
    absl::StrAppendFormat(&text, "%s; member %d is ",
                          Count(report.members.size(), "picture"),
                          *report.member);
  }
  absl::StrAppendFormat(&text, "%d x %d, %d-bit, %s, %s", image.width,
                        image.height, image.bits_per_pixel,
                        image.compression == Compression::kNone
                            ? "uncompressed"
                            : Name(image.compression),
                        image.top_down ? "top-down" : "bottom-up");
  return text;
}

std::string ValueText(const Range& range) {
  if (!range.value) return "";
  // These are patterns of bits, not amounts.
  if (range.part == Part::kMasks || absl::EndsWith(range.name, "Mask") ||
      absl::EndsWith(range.name, "Type")) {
    return absl::StrFormat("0x%0*x", range.length * 2, *range.value);
  }
  return absl::StrCat(*range.value);
}

}  // namespace bmpsan

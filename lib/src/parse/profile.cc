#include "parse/profile.h"

#include "absl/strings/str_format.h"
#include "report/wording.h"

namespace bmpsan {
namespace {

void ReportLink(Context& context, const Field& space,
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

}  // namespace

std::optional<ByteRange> LocateProfile(Context& context, const Header& header) {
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
    context.ledger.Add(Part::kProfile, *range, header.member);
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

}  // namespace bmpsan

#include "parse/profile.h"

#include "absl/strings/str_format.h"
#include "report/wording.h"

namespace bmpsan {
namespace {

void ReportLink(Context& context, const Field& space,
                const std::optional<Place>& place) {
  constexpr size_t kLongestPath = 260;
  absl::string_view path;
  if (place) {
    path = AsText(context.window.View(place->offset, kLongestPath)
                      .Take(ClampToSize(place->length))
                      .bytes());
  }
  context.findings.Add(
      Code::kProfileLinked, space.Unexpected(),
      absl::StrFormat("the file links to a profile at \"%s\", which is not "
                      "opened",
                      Printable(path.substr(0, path.find('\0')))));
}

}  // namespace

std::optional<Place> LocateProfile(Context& context, const Header& header) {
  if (header.dialect != Dialect::kWindows ||
      !header.info.Has(field::kProfileOffset)) {
    return std::nullopt;
  }
  const Field space = header.info[field::kColourSpace];
  if (space.value != kEmbeddedProfile && space.value != kLinkedProfile) {
    return std::nullopt;
  }

  const Field offset = header.info[field::kProfileOffset];
  const Field size = header.info[field::kProfileSize];
  std::optional<Place> place =
      Place{header.info.offset() + offset.bits(), size.bits()};
  const bool starts_well = place->offset >= header.info.end() &&
                           place->offset < context.input.size();
  if (starts_well && place->length > 0 &&
      place->end() <= context.input.size()) {
    context.ledger.Add(Part::kProfile, *place, header.member);
  } else {
    context.findings.Add(
        Code::kProfileOutOfBounds, (starts_well ? size : offset).Unexpected(),
        absl::StrFormat("a profile of %s at offset %d does not lie between the "
                        "header and the end of the file",
                        Count(place->length, "byte"), place->offset));
    place.reset();
  }
  if (space.value == kEmbeddedProfile) return place;
  ReportLink(context, space, place);
  return std::nullopt;
}

}  // namespace bmpsan

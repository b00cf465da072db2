#include "pipeline/output.h"

#include <algorithm>

#include "absl/strings/str_cat.h"

namespace bmpsan {

void ReportClearedRows(const Context& context, const Picture& picture,
                       const RowConverter::ClearedRows& cleared) {
  if (cleared.count == 0) return;
  const uint32_t first_in_file =
      picture.image.top_down ? cleared.highest : cleared.lowest;
  context.findings.Add(
      Code::kColourUnderTransparency,
      {.range = RangeOfRow(picture.primary(), first_in_file, context.input),
       .count = cleared.count},
      "some fully transparent pixels have a colour");
}

void ReportUnsafeHeader(const Context& context, ByteRange range,
                        absl::string_view subject) {
  context.findings.Add(
      Code::kPayloadInOutput, {range},
      absl::StrCat("the header of ", subject,
                   " spells the start of a script or an archive, which "
                   "defusing cannot take away; change a side by one pixel, "
                   "or write PNG"));
}

void SortChanges(std::vector<Change>& changes) {
  std::ranges::sort(changes);
  changes.erase(std::unique(changes.begin(), changes.end()), changes.end());
}

bool InputMatches(const Context& context, uint64_t size, Bytes start) {
  if (context.input.size() != size) return false;
  for (uint64_t offset = 0; !start.empty();) {
    const Bytes band = start.at_most(context.input.band_size());
    if (!context.window.View(offset, band.size()).Equals(band)) return false;
    offset += band.size();
    start.remove_prefix(band.size());
  }
  return true;
}

}  // namespace bmpsan

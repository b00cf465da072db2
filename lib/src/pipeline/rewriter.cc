#include "pipeline/rewriter.h"

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "decode/embedded.h"

namespace bmpsan {

void ReportPayloads(Context& context, const Hits& payloads, Place place) {
  const Hit& first = payloads.first();
  context.findings.Add(
      Code::kPayloadInOutput,
      {.place = place,
       .found = ClampToSigned(first.place.offset),
       .count = payloads.count()},
      absl::StrFormat("the output would hold the signature of %s at offset "
                      "%d; %s",
                      first.kind, first.place.offset,
                      context.options.defuse
                          ? "it lies in the header, where --defuse cannot reach"
                          : "--defuse destroys it"));
}

void ReportSpellingHeader(Context& context, absl::string_view sizes,
                          Place place) {
  context.findings.Add(
      Code::kPayloadInOutput, {place},
      absl::StrCat("the header of ", sizes,
                   " spells the start of a script or an archive, which "
                   "--defuse cannot take away; any other size will do"));
}

void ReportClearedRows(Context& context, uint64_t count, Place first) {
  context.findings.Add(Code::kColourUnderTransparency,
                       {.place = first, .count = count},
                       "some fully transparent pixels have a colour");
}

std::unique_ptr<ColourTransform> TransformOf(Context& context,
                                             const Bitmap& bitmap) {
  if (!bitmap.profile) return nullptr;
  return OpenProfile(context, *bitmap.profile,
                     context.options.profile_converter);
}

Place PlaceOfRow(const Context& context, const Bitmap& bitmap, uint32_t y) {
  const Place place = bitmap.RowPlace(y);
  return place.length > 0 ? place
                          : RestOfFile(place.offset, context.input.size());
}

}  // namespace bmpsan

#include "pipeline/rewriter.h"

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "decode/embedded.h"

namespace bmpsan {

void ReportPayloads(Context& context, const Hits& payloads, ByteRange range) {
  const Hit& first = payloads.first();
  context.findings.Add(
      Code::kPayloadInOutput,
      {.range = range,
       .found = ClampToSigned(first.range.offset),
       .count = payloads.count()},
      absl::StrFormat("the output would hold the signature of %s at offset "
                      "%d; %s",
                      first.kind, first.range.offset,
                      context.options.defuse
                          ? "it lies in the header, where --defuse cannot reach"
                          : "--defuse destroys it"));
}

void ReportSpellingHeader(Context& context, absl::string_view sizes,
                          ByteRange range) {
  context.findings.Add(
      Code::kPayloadInOutput, {range},
      absl::StrCat("the header of ", sizes,
                   " spells the start of a script or an archive, which "
                   "--defuse cannot take away; change a side by one pixel"));
}

void ReportClearedRows(Context& context, uint64_t count, ByteRange first) {
  context.findings.Add(Code::kColourUnderTransparency,
                       {.range = first, .count = count},
                       "some fully transparent pixels have a colour");
}

std::unique_ptr<ColourTransform> TransformOf(Context& context,
                                             const Bitmap& bitmap) {
  if (!bitmap.profile) return nullptr;
  return OpenProfile(context, *bitmap.profile,
                     context.options.profile_converter);
}

ByteRange RangeOfRow(const Context& context, const Bitmap& bitmap, uint32_t y) {
  const ByteRange range = bitmap.RowRange(y);
  return range.length > 0 ? range
                          : RestOfFile(range.offset, context.input.size());
}

}  // namespace bmpsan

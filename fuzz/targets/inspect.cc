// The map covers each byte of any file exactly once, and agrees with Check.

#include "bmpsan/inspect.h"

#include <algorithm>

#include "harness/options.h"
#include "harness/promises.h"
#include "harness/require.h"

namespace bmpsan::fuzz {
namespace {

void RequireExactCover(const std::vector<Range>& ranges, uint64_t size) {
  uint64_t next = 0;
  for (const Range& range : ranges) {
    FUZZ_REQUIRE(range.offset == next);
    FUZZ_REQUIRE(range.length > 0 && range.length <= size - next);
    FUZZ_REQUIRE(!range.name.empty() && !Name(range.part).empty());
    FUZZ_REQUIRE(IsPrintable(range.name) && IsPrintable(range.meaning));
    next += range.length;
  }
  FUZZ_REQUIRE(next == size);
}

void RequireTruePreview(const Inspection& inspection, const Decoded& decoded) {
  if (decoded.report.accepted()) FUZZ_REQUIRE(inspection.preview.has_value());
  if (!inspection.preview) return;
  const auto& [width, height, rgba] = *inspection.preview;
  FUZZ_REQUIRE(std::min(width, height) >= 1);
  FUZZ_REQUIRE(std::max(width, height) <= Preview::kMaxSide);
  FUZZ_REQUIRE(rgba.size() == size_t{4} * width * height);
  if (rgba.size() != decoded.rgba.size()) return;
  // Defusing may have moved the colours of a palette, and a preview has none
  // under a fourth byte of 0.
  for (size_t i = 0; i < rgba.size(); ++i) {
    const uint8_t shown = decoded.rgba[i | 3] != 0 ? decoded.rgba[i] : 0;
    FUZZ_REQUIRE((rgba[i] ^ shown) <= 1);
  }
}

// The chosen member is drawn twice, by two routes.
void RequireSameMember(const Inspection& inspection) {
  const Report& report = inspection.report;
  if (!report.accepted() || !report.member ||
      *report.member >= inspection.member_previews.size()) {
    return;
  }
  const auto& small = inspection.member_previews[*report.member];
  if (small && small->rgba.size() == inspection.preview.value().rgba.size()) {
    FUZZ_REQUIRE(small == inspection.preview);
  }
}

void FuzzInspect(View input) {
  Rng rng(input);
  Options options = ChooseOptions(rng, input);
  const MemorySource source(input);
  const Inspection inspection = FUZZ_VALUE(Inspect(source, options));
  FUZZ_REQUIRE(inspection.report == FUZZ_VALUE(Check(source, options)));
  RequireExactCover(inspection.ranges, input.size());
  RequireTruePreview(inspection, FUZZ_VALUE(Decode(source, options)));
  RequireSameMember(inspection);

  options.band_size = ChooseTinyBand(rng);
  const BandedSource banded(input);
  FUZZ_REQUIRE(FUZZ_VALUE(Inspect(banded, options)) == inspection);

  // The rle target has the details, for files that are accepted.
  const auto visit = [&](const RleCommand& command) {
    FUZZ_REQUIRE(inspection.report.image.has_value());
    FUZZ_REQUIRE(command.offset + command.length <= input.size());
    FUZZ_REQUIRE(!Name(command.kind).empty());
  };
  FUZZ_REQUIRE(ListRleCommands(banded, options, visit).ok());
}

}  // namespace
}  // namespace bmpsan::fuzz

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  bmpsan::fuzz::FuzzInspect({data, size});
  return 0;
}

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
  if (rgba.size() == decoded.rgba.size()) FUZZ_REQUIRE(rgba == decoded.rgba);
}

// Each command starts where the last one ended, and is what its bytes say.
void RequireTrueCommands(const Source& source, View input,
                         const Options& options, const Report& report) {
  std::optional<uint64_t> next;
  const auto visit = [&](const RleCommand& command) {
    FUZZ_REQUIRE(command.offset == next.value_or(command.offset));
    next = command.offset + command.length;
    FUZZ_REQUIRE(command.length >= 2 && *next <= input.size());
    const uint8_t first = input[static_cast<size_t>(command.offset)];
    const uint8_t second = input[static_cast<size_t>(command.offset) + 1];
    absl::string_view kind = "literal";
    if (second == 0) kind = "end-of-row";
    if (second == 1) kind = "end-of-bitmap";
    if (second == 2) kind = "delta";
    if (first != 0) kind = "repeat";
    FUZZ_REQUIRE(Name(command.kind) == kind);
  };
  FUZZ_REQUIRE(ListRleCommands(source, options, visit).ok());
  if (!next) return;
  FUZZ_REQUIRE(report.image.has_value());
  const Compression compression = report.image->compression;
  FUZZ_REQUIRE(compression == Compression::kRle4 ||
               compression == Compression::kRle8 ||
               compression == Compression::kRle24);
}

void Run(View input) {
  Dice dice(input);
  Options options = ChooseOptions(dice, input);
  const MemorySource source(input);
  const Inspection inspection = FUZZ_VALUE(Inspect(source, options));
  FUZZ_REQUIRE(inspection.report == FUZZ_VALUE(Check(source, options)));
  RequireExactCover(inspection.ranges, input.size());
  RequireTruePreview(inspection, FUZZ_VALUE(Decode(source, options)));

  options.band_size = ChooseTinyBand(dice);
  const BandedSource banded(input);
  FUZZ_REQUIRE(FUZZ_VALUE(Inspect(banded, options)) == inspection);
  RequireTrueCommands(banded, input, options, inspection.report);
}

}  // namespace
}  // namespace bmpsan::fuzz

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  bmpsan::fuzz::Run({data, size});
  return 0;
}

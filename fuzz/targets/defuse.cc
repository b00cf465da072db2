// Under `defuse`, none of the seven values follows the header, no value moves
// by more than 1, and a second pass changes nothing.

#include <cstdlib>

#include "harness/options.h"
#include "harness/promises.h"
#include "harness/require.h"

namespace bmpsan::fuzz {
namespace {

void FuzzDefuse(View input) {
  Dice dice(input);
  Options options = ChooseOptions(dice, input);
  options.defuse = true;
  options.scrub = dice.OneIn(8);
  if (dice.OneIn(2)) options.band_size = ChooseTinyBand(dice);
  const auto [report, output] =
      SanitizeWhole(BandedSource(input), options, dice.OneIn(2));
  if (!report.accepted()) return;

  FUZZ_REQUIRE(report.output->bits_per_pixel >= 24);
  // Only the sides of an icon's members can still spell something.
  FUZZ_REQUIRE(report.output->is_icon() ||
               report.Find(Code::kPayloadInOutput) == nullptr);
  RequireNoneOfTheSeven(report, output);
  RequireFixedPoint(report, output, /*defused=*/true);

  options.defuse = options.scrub = false;
  const Bytes before =
      FUZZ_VALUE(Decode(MemorySource(input), AllowingPayloads(options))).rgba;
  const Bytes after = PixelsOf(output);
  FUZZ_REQUIRE(before.size() == after.size());
  for (size_t i = 0; i < before.size(); ++i) {
    FUZZ_REQUIRE(std::abs(before[i] - after[i]) <= 1);
  }
}

}  // namespace
}  // namespace bmpsan::fuzz

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  bmpsan::fuzz::FuzzDefuse({data, size});
  return 0;
}

// Under `defuse`, none of the seven values follows the header, no value moves
// by more than 1, and a second pass changes nothing.

#include <algorithm>
#include <cstdlib>

#include "harness/options.h"
#include "harness/promises.h"
#include "harness/require.h"
#include "support/defusing.h"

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
  FUZZ_REQUIRE(report.Find(Code::kPayloadInOutput) == nullptr);
  const View rows = View(output).subspan(output[10]);  // bfOffBits
  FUZZ_REQUIRE(std::ranges::none_of(rows, test::IsOneOfTheSeven));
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

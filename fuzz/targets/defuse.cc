// Under `defuse`, none of the seven values follows the header, no value moves
// by more than 1, and a second pass changes nothing.

#include "write/defuse.h"

#include <cstdlib>
#include <string>

#include "harness/options.h"
#include "harness/promises.h"
#include "harness/require.h"

namespace bmpsan::fuzz {
namespace {

// Pictures whose sizes spell anything are too large to fuzz, so this makes
// their headers alone. A script may open only in what cannot be cleared, and
// the rows must then be unable to end it.
void RequireHeaderOpensNothing(Dice& dice) {
  constexpr absl::string_view kLetters("<<??%{{$#aPPKK\1\3/'7z\0\0", 22);
  const auto word = [&] {
    uint32_t value = 0;
    for (int i = 0; i < 4; ++i) {
      value = value << 8 | static_cast<uint8_t>(dice.Pick(kLetters));
    }
    return value;
  };
  // One pixel wide, a row takes four bytes.
  const uint32_t rows =
      (word() - dice.Pick({0U, 54U})) / (dice.OneIn(2) ? 4 : 1);
  if (rows == 0 || rows > (UINT32_MAX - 54) / 4) return;
  CanonicalHeader form = {{1, 24}, rows, {word() >> 16, 1}};
  const Defusal defusal = DefuseForm(form);
  const HeaderBytes preamble(form);
  const std::string header(preamble.bytes().begin(), preamble.bytes().end());
  for (const char* opener : {"<?", "<%", "<a", "{{", "{%", "${", "#{"}) {
    FUZZ_REQUIRE(header.find(opener, 34) == std::string::npos);
    FUZZ_REQUIRE(
        header.find(opener) == std::string::npos ||
        (defusal.banned.contains('>') && defusal.banned.contains(';')));
  }
  FUZZ_REQUIRE(header.find("PK\3\1") == std::string::npos ||
               defusal.header_is_payload);
}

// Without `defuse`, `scrub` draws again until the scan finds nothing.
void RequireScrubbedIsClean(View input, Options options, Dice& dice) {
  options.defuse = false;
  options.scrub = true;
  const auto [report, output] =
      SanitizeWhole(MemorySource(input), options, dice.OneIn(2));
  if (report.accepted()) RequireFixedPoint(report, output, /*defused=*/false);
}

void FuzzDefuse(View input) {
  Dice dice(input);
  RequireHeaderOpensNothing(dice);
  Options options = ChooseOptions(dice, input);
  if (dice.OneIn(8)) return RequireScrubbedIsClean(input, options, dice);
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

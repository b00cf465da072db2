// The output of a generated file shows its picture, and holds nothing else.

#include "harness/generator.h"
#include "harness/promises.h"
#include "harness/require.h"
#include "support/defusing.h"

namespace bmpsan::fuzz {
namespace {

// In any encoding and any layout that is read, it is accepted and comes back as
// the tests' plain writer has it.
void RequireRoundTrip(View input) {
  Rng rng(input);
  auto [file, picture, options] =
      rng.OneIn(3) ? GenerateQuirkyFile(input, rng) : GenerateFile(input, rng);
  options.defuse = !rng.OneIn(4);
  const MemorySource source(file.bytes);
  const Sanitized sanitized = SanitizeWhole(source, options, rng.OneIn(2));
  FUZZ_REQUIRE(sanitized.report.accepted());
  FUZZ_REQUIRE(
      sanitized.output ==
      (options.defuse ? test::DefusedFile : test::CanonicalFile)(picture));
  FUZZ_REQUIRE(FUZZ_VALUE(Decode(source, options)).rgba == ToRgba(picture));
}

// Bits that are not the picture never change the output. The builder, not the
// library, says which they are.
void RequireNoLeak(View input) {
  Rng rng(input);
  auto [file, picture, options] = GenerateFile(input, rng);
  options.spare_alpha = false;  // It would make spare bits part of the picture.
  const Sanitized before = SanitizeWhole(MemorySource(file.bytes), options);
  FUZZ_REQUIRE(before.report.accepted());

  // Change all spare bytes, or so few that no other fault hides a leak.
  const uint32_t rarity = rng.Pick({1U, 4U, 32U});
  for (size_t i = 0; i < file.bytes.size(); ++i) {
    if (!rng.OneIn(rarity)) continue;
    const uint8_t noise = rng.OneIn(2) ? rng.Byte() : uint8_t{0xFF};
    file.bytes[i] ^= static_cast<uint8_t>(noise & file.spare[i]);
  }
  const Sanitized after =
      SanitizeWhole(MemorySource(file.bytes), options, rng.OneIn(2));
  // The sizes and a trailer together can become the evidence for these errors.
  for (const Code code : {Code::kRowStrideWrong, Code::kTextModeDamage}) {
    if (after.report.Find(code) != nullptr && after.output.empty()) return;
  }
  FUZZ_REQUIRE(after.output == before.output);
}

}  // namespace
}  // namespace bmpsan::fuzz

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  bmpsan::fuzz::RequireRoundTrip({data, size});
  bmpsan::fuzz::RequireNoLeak({data, size});
  return 0;
}

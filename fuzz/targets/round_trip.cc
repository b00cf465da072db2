// A generated picture, in any encoding and any layout that is read, is accepted
// and comes back as the tests' plain writer has it.

#include "harness/generator.h"
#include "harness/promises.h"
#include "harness/require.h"
#include "support/defusing.h"

namespace bmpsan::fuzz {
namespace {

void FuzzRoundTrip(View input) {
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

}  // namespace
}  // namespace bmpsan::fuzz

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  bmpsan::fuzz::FuzzRoundTrip({data, size});
  return 0;
}

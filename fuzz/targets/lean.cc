// One call for each input, and only the checks that cost nothing. It is the
// fastest target, so it gives ASan the most runs, and finds inputs for the
// rest.

#include "harness/options.h"
#include "harness/promises.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const bmpsan::fuzz::View input(data, size);
  bmpsan::fuzz::Rng rng(input);
  bmpsan::fuzz::SanitizeWhole(bmpsan::MemorySource(input),
                              ChooseOptions(rng, input));
  return 0;
}

// Holds the library to every promise, on any bytes and under any options.

#include "harness/options.h"
#include "harness/promises.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const bmpsan::fuzz::View input(data, size);
  bmpsan::fuzz::Rng rng(input);
  RequireEveryPromise(input, ChooseOptions(rng, input), rng);
  return 0;
}

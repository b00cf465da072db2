// Every promise again, with the real JPEG, PNG and ICC parsers plugged in.
// They would make any_bytes many times slower.

#include "bmpsan/codecs.h"

#include "harness/options.h"
#include "harness/promises.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const bmpsan::fuzz::View input(data, size);
  bmpsan::fuzz::Rng rng(input);
  bmpsan::Options options = ChooseOptions(rng, input);
  options.embedded_decoder = &bmpsan::JpegAndPngDecoder();
  options.profile_converter = &bmpsan::IccProfileConverter();
  RequireEveryPromise(input, options, rng);
  return 0;
}

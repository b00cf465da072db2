#ifndef BMPSAN_FUZZ_HARNESS_GENERATOR_H_
#define BMPSAN_FUZZ_HARNESS_GENERATOR_H_

#include "bmpsan/options.h"
#include "harness/rng.h"
#include "harness/view.h"
#include "support/builder.h"

namespace bmpsan::fuzz {

// A valid file, and the picture that it shows under `options`.
struct GeneratedFile {
  test::File file;
  test::Picture picture;
  Options options;
};

// `rng` picks the container, encoding and size. The bytes of `input` become
// the samples and palette, so that a fuzzer can steer them.
GeneratedFile GenerateFile(View input, Rng& rng);

// The same with a mistake that real programs make, such as a wrong stride, or
// damaged by a transfer as text. Its options ask for salvage where that is
// needed. Of its file, only `bytes` is set.
GeneratedFile GenerateQuirkyFile(View input, Rng& rng);

}  // namespace bmpsan::fuzz

#endif  // BMPSAN_FUZZ_HARNESS_GENERATOR_H_

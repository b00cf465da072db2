#ifndef BMPSAN_FUZZ_HARNESS_SPECIMEN_H_
#define BMPSAN_FUZZ_HARNESS_SPECIMEN_H_

#include "bmpsan/options.h"
#include "harness/dice.h"
#include "support/builder.h"

namespace bmpsan::fuzz {

// A valid file, and the picture that it shows under `options`.
struct Specimen {
  test::File file;
  test::Picture picture;
  Options options;
};

// The dice pick the container, encoding and size. The bytes of `input` become
// the samples and palette, so that a fuzzer can steer them.
Specimen MakeSpecimen(View input, Dice& dice);

// The same from an odd writer, or after a transfer as text. Its options ask for
// salvage where that is needed, and only its bytes are set in its file.
Specimen MakeOddSpecimen(View input, Dice& dice);

}  // namespace bmpsan::fuzz

#endif  // BMPSAN_FUZZ_HARNESS_SPECIMEN_H_

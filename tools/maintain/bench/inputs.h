// The files that are measured. Each is made from a seed, and so always alike.

#ifndef BMPSAN_TOOLS_BENCH_INPUTS_H_
#define BMPSAN_TOOLS_BENCH_INPUTS_H_

#include <cstdint>
#include <string>
#include <vector>

#include "support/picture.h"

namespace bmpsan::bench {

struct Sample {
  std::string name;
  test::Bytes bytes;
};

// One scene in each of the common formats.
std::vector<Sample> CommonFormats(uint32_t width, uint32_t height);

// The same scene at 8 bits, under palettes that need no renumbering.
std::vector<Sample> SortedPalettes(uint32_t width, uint32_t height);

// Pixels that no branch predicts, and in which chance often spells the start of
// a signature. The transparent ones have colours, which must be cleared.
std::vector<Sample> Noise(uint32_t width, uint32_t height);

// Files of about `size` bytes that are made to be slow to decode.
std::vector<Sample> WorstCases(uint32_t size);

}  // namespace bmpsan::bench

#endif  // BMPSAN_TOOLS_BENCH_INPUTS_H_

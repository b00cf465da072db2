// Pixels that are made to keep the signature scan busy.

#ifndef BMPSAN_TOOLS_BENCH_NEAR_MISSES_H_
#define BMPSAN_TOOLS_BENCH_NEAR_MISSES_H_

#include <cstdint>
#include <string>
#include <vector>

#include "support/picture.h"

namespace bmpsan::bench {

struct Pattern {
  std::string name;
  std::string period;  // Empty for noise.
};

// Noise, and then the slowest that is known for each family of signatures.
std::vector<Pattern> SlowPatterns();

// A 24-bit file of about `size` bytes, whose pixels repeat the pattern.
test::Bytes FileOf(const Pattern& pattern, uint32_t size);

}  // namespace bmpsan::bench

#endif  // BMPSAN_TOOLS_BENCH_NEAR_MISSES_H_

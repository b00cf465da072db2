// Every vector kernel that this processor runs gives what its scalar twin does.

#include "harness/require.h"
#include "harness/rng.h"
#include "support/kernel_twins.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  // Kernels keep nothing from one vector to the next, so more would only be
  // slow.
  constexpr size_t kLongestRow = 600;
  const bmpsan::fuzz::Bytes row(data, data + std::min(size, kLongestRow));
  const uint64_t seed = bmpsan::fuzz::Rng(row).Next();
  for (const bmpsan::Kernels* kernels : bmpsan::SupportedKernels()) {
    FUZZ_REQUIRE(
        bmpsan::test::KernelTwins(*kernels, seed).Disagreement(row).empty());
  }
  return 0;
}

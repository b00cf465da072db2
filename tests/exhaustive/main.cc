//   exhaust rle|headers|masks STEP
//
// Checks every STEPth file of a sweep; docs/evidence.md describes the sweeps.

#include <cstdint>
#include <cstdio>
#include <map>
#include <string_view>

#include "absl/strings/numbers.h"
#include "exhaustive/sweep.h"

int main(int argc, char** argv) {  // NOLINT(bugprone-exception-escape)
  namespace test = bmpsan::test;
  const std::map<std::string_view, void (*)(test::Sweep&)> sweeps = {
      {"rle", test::SweepRle},
      {"headers", test::SweepHeaders},
      {"masks", test::SweepMasks}};
  uint64_t step = 0;
  if (argc != 3 || !sweeps.contains(argv[1]) ||
      !absl::SimpleAtoi(argv[2], &step) || step == 0) {
    std::fprintf(stderr, "usage: %s rle|headers|masks STEP\n", argv[0]);
    return 64;
  }
  test::Sweep sweep(step);
  sweeps.at(argv[1])(sweep);
  std::printf("%s: %s\n", argv[1], sweep.Summary().c_str());
  return 0;
}

// A call does no more work than it has been charged for.
//
// The budget's own count cannot show work that nobody charges. So work is also
// measured from outside: as the bytes that are fetched from the source, and
// under a fuzzer as CPU time. The fuzzer is rewarded for raising each of them.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <ctime>
#include <utility>

#include "bmpsan/codecs.h"
#include "harness/options.h"
#include "harness/require.h"
#include "pipeline/pipeline.h"
#include "support/costly.h"
#include "support/fake_io.h"

namespace bmpsan::fuzz {
namespace {

#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
constexpr bool kIsTimed = true;
#else
constexpr bool kIsTimed = false;  // A replay is a test, and must not be flaky.
#endif

// Time is in steps too: a byte of RLE deltas in this same build counts as 8.
constexpr double kStepsPerDeltaByte = 8;
// Instrumentation slows some code far more than it does the deltas.
constexpr double kMostTimePerStep = 4;
// What any call may take beside its charges.
constexpr uint64_t kSetUpSteps = 1 << 18;

// libFuzzer keeps an input that sets one of these for the first time.
constexpr size_t kLevels = 256;
[[gnu::used, gnu::section("__libfuzzer_extra_counters")]] std::array<
    std::array<uint8_t, kLevels>, 4>
    rewards;

struct Work {
  uint64_t charged = 0;  // With a step for each byte that the budget counts.
  uint64_t fetched = 0;
  double seconds = 0;
};

Work MeasureWork(View input, const Options& options) {
  const test::FakeFile file(Bytes(input.begin(), input.end()));
  const std::clock_t start = std::clock();
  const Outcome outcome = FUZZ_VALUE(Run(file, options, {}));
  const std::clock_t ticks = std::clock() - start;

  const WorkBudget& budget = outcome.file->budget();
  FUZZ_REQUIRE(budget.exceeded() ==
               (outcome.report.Find(Code::kLimitWork) != nullptr));
  const uint64_t output =
      outcome.report.output ? outcome.report.output->size : 0;
  const uint64_t for_bytes = budget.allowed() - WorkBudget::kFreeSteps;
  FUZZ_REQUIRE(!outcome.report.accepted() ||
               for_bytes <=
                   WorkBudget::kStepsPerByte * (input.size() + output));
  return {kSetUpSteps + for_bytes + std::min(budget.spent(), budget.allowed()),
          file.bytes_read(), static_cast<double>(ticks) / CLOCKS_PER_SEC};
}

// A run can be disturbed, so what counts is the least of a few.
double LeastSeconds(View input, const Options& options) {
  double least = HUGE_VAL;
  for (int i = 0; i < 3; ++i) {
    least = std::min(least, MeasureWork(input, options).seconds);
  }
  return least;
}

double SecondsPerStep() {
  constexpr size_t kSize = 1 << 18;
  static const double seconds = LeastSeconds(test::DeltaFile(kSize), {});
  return seconds / (kSize * kStepsPerDeltaByte);
}

// Four levels for each doubling.
void Reward(size_t kind, double value) {
  rewards[kind][std::min(static_cast<size_t>(4 * std::log2(1 + value)),
                         kLevels - 1)] = 1;
}

void RequireTimeWithinCharges(View input, const Options& options,
                              const Work& work) {
  static double worst_per_step = 0;
  static double worst_per_byte = 0;
  const auto charged = static_cast<double>(work.charged);
  const auto bytes = static_cast<double>(input.size() + 1);
  double steps = work.seconds / SecondsPerStep();
  if (steps / charged > worst_per_step || steps / bytes > worst_per_byte) {
    steps = LeastSeconds(input, options) / SecondsPerStep();
  }
  if (steps / charged > worst_per_step || steps / bytes > worst_per_byte) {
    worst_per_step = std::max(worst_per_step, steps / charged);
    worst_per_byte = std::max(worst_per_byte, steps / bytes);
    std::fprintf(
        stderr,
        "a record: %zu bytes took %.0f steps, %.2f times their charges\n",
        input.size(), steps, steps / charged);
  }
  FUZZ_REQUIRE(steps <= kMostTimePerStep * charged);
  Reward(2, steps / bytes);
  Reward(3, 16 * steps / charged);
}

void RequireWorkWithinCharges(View input) {
  // The options are fixed, so that a mutation keeps what its parent has won.
  Options options = AllowingPayloads({.salvage = true, .ico = true});
  options.embedded_decoder = &JpegAndPngDecoder();
  options.profile_converter = &IccProfileConverter();
  options.limits.max_pixels = 1 << 20;
  if (replay_round % 2 != 0) options.member = 0;

  const Work work = MeasureWork(input, options);
  FUZZ_REQUIRE(work.fetched <= work.charged);
  const auto bytes = static_cast<double>(input.size() + 1);
  Reward(0, static_cast<double>(work.charged) / bytes);
  Reward(1, static_cast<double>(work.fetched) / bytes);
  if (kIsTimed) RequireTimeWithinCharges(input, options, work);
}

}  // namespace
}  // namespace bmpsan::fuzz

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  bmpsan::fuzz::RequireWorkWithinCharges({data, size});
  return 0;
}

// Every contiguous mask scales its channel exactly, and every two are refused
// just if they overlap.

#include <algorithm>
#include <array>
#include <bit>
#include <vector>

#include "bmpsan/bmpsan.h"
#include "exhaustive/sweep.h"
#include "harness/options.h"
#include "harness/promises.h"
#include "harness/require.h"
#include "support/builder.h"

namespace bmpsan::test {
namespace {

constexpr std::array kChannels = {&Masks::red, &Masks::green, &Masks::blue,
                                  &Masks::alpha};

uint32_t LowBits(uint32_t count) {
  return static_cast<uint32_t>((uint64_t{1} << count) - 1);
}

std::vector<uint32_t> ContiguousMasks(uint32_t bits) {
  std::vector<uint32_t> masks;
  for (uint32_t end = 1; end <= bits; ++end) {
    for (uint32_t start = 0; start < end; ++start) {
      masks.push_back(LowBits(end) - LowBits(start));
    }
  }
  return masks;
}

// Every value of up to 16 bits. Of wider ones, the ends, and those on both
// sides of each step in the 8-bit result.
std::vector<uint64_t> ValuesUpTo(uint64_t most) {
  std::vector<uint64_t> values = {0, most};
  if (most <= 0xFFFF) {
    for (uint64_t value = 1; value < most; ++value) values.push_back(value);
    return values;
  }
  for (uint64_t step = 0; step < 255; ++step) {
    const uint64_t below = (2 * step + 1) * most / 510;
    values.insert(values.end(), {below, below + 1});
  }
  return values;
}

Bitmap NoisyRow(uint32_t bits, const Masks& masks, size_t width) {
  Bitmap bitmap = {.form = {124, bits, Compression::kBitfields, masks},
                   .width = static_cast<uint32_t>(width),
                   .height = 1};
  fuzz::Rng rng(masks.red ^ masks.green ^ masks.blue);
  bitmap.samples.resize(width);
  for (uint64_t& sample : bitmap.samples) sample = rng.Next() & LowBits(bits);
  return bitmap;
}

// The bits below the mask go to the next channel, and those above it to the one
// after.
Bitmap WithEachValue(uint32_t bits, uint32_t mask, size_t channel) {
  const auto shift = static_cast<uint32_t>(std::countr_zero(mask));
  Masks masks;
  masks.*kChannels[channel] = mask;
  masks.*kChannels[(channel + 1) % 4] = LowBits(shift);
  masks.*kChannels[(channel + 2) % 4] = LowBits(bits) - mask - LowBits(shift);
  const std::vector<uint64_t> values = ValuesUpTo(mask >> shift);
  Bitmap bitmap = NoisyRow(bits, masks, values.size());
  for (size_t x = 0; x < values.size(); ++x) {
    bitmap.samples[x] = (bitmap.samples[x] & ~mask) | values[x] << shift;
  }
  return bitmap;
}

bool Overlap(const Masks& masks) {
  return uint64_t{masks.red} + masks.green + masks.blue + masks.alpha !=
         (masks.red | masks.green | masks.blue | masks.alpha);
}

Verdict CheckMasks(const Bytes& file, const Bitmap& bitmap) {
  const auto [report, output] = fuzz::SanitizeWhole(
      MemorySource(file), fuzz::AllowingPayloads({.defuse = false}));
  if (Overlap(bitmap.form.MasksInEffect())) {
    FUZZ_REQUIRE(!report.accepted());
    FUZZ_REQUIRE(report.Find(Code::kMasksOverlap) != nullptr);
  } else {
    FUZZ_REQUIRE(output == CanonicalFile(Shown(bitmap)));
  }
  return report.verdict;
}

void SweepBitmaps(Sweep& sweep, uint64_t count,
                  absl::FunctionRef<Bitmap(Choices)> choose) {
  Bitmap bitmap;
  const auto make = [&](Choices choices) {
    bitmap = choose(choices);
    return Build(bitmap).bytes;
  };
  sweep.Run(count, make,
            [&](const Bytes& file) { return CheckMasks(file, bitmap); });
}

}  // namespace

void SweepMasks(Sweep& sweep) {
  for (const uint32_t bits : {16U, 32U}) {
    const std::vector<uint32_t> all = ContiguousMasks(bits);
    for (size_t first = 0; first < kChannels.size(); ++first) {
      SweepBitmaps(sweep, all.size(), [&](Choices choices) {
        return WithEachValue(bits, choices.From(all), first);
      });
      for (size_t second = 0; second < first; ++second) {
        SweepBitmaps(sweep, all.size() * all.size(), [&](Choices choices) {
          Masks masks;
          masks.*kChannels[first] = choices.From(all);
          masks.*kChannels[second] = choices.From(all);
          return NoisyRow(bits, masks, 5);
        });
      }
    }
  }
}

}  // namespace bmpsan::test

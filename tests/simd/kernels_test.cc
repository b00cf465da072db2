#include "simd/kernels.h"

#include <algorithm>
#include <cstdint>
#include <string>
#include <vector>

#include "gtest/gtest.h"
#include "support/generate.h"
#include "support/kernel_twins.h"

namespace bmpsan::test {
namespace {

class EveryVectorUnit : public testing::TestWithParam<const Kernels*> {
 protected:
  // Long enough for widths of 1 to 130 at four bytes a pixel.
  static constexpr size_t kLongestRow = size_t{4} * 130;

  template <typename MakeRow>
  static void ExpectTwinsAgree(MakeRow make_row) {
    for (size_t size = 0; size <= kLongestRow; ++size) {
      EXPECT_EQ(KernelTwins(*GetParam(), size).Disagreement(make_row(size)), "")
          << "on a row of " << size;
    }
  }
};

TEST_P(EveryVectorUnit, AgreesWithTheScalarKernelsOnNoise) {
  Random random(1);
  ExpectTwinsAgree([&](size_t size) { return random.Noise(size); });
}

// One pixel decides a fold, so it must count in every lane and in the tail.
TEST_P(EveryVectorUnit, AgreesOnFlatRowsWithOneOddByte) {
  Random random(2);
  for (const int fill : {0x00, 0xFF}) {
    ExpectTwinsAgree([&](size_t size) {
      Bytes row(size, static_cast<uint8_t>(fill));
      if (size > 0) row[random.OneIn(2) ? random.Below(size) : size - 1] = 0x41;
      return row;
    });
  }
}

TEST_P(EveryVectorUnit, FindsACandidateAtEveryPlace) {
  // The decoy passes the coarse tables, which ignore the two top bits.
  const std::string decoy = "\x7C?ph";
  for (size_t size = 8; size <= 140; ++size) {
    for (size_t at = 4; at + 4 <= size; ++at) {
      Bytes row(size);
      std::ranges::copy(decoy + "<?ph", row.data() + at - 4);
      ASSERT_EQ(CandidatesIn(row, SignaturePrefilter(), *GetParam()),
                std::vector{at});
    }
  }
}

TEST_P(EveryVectorUnit, FindsEachCandidateOfALongRowOnceAndInOrder) {
  const std::string starts[] = {"<?ph", "PK\1\2", "\xBC\xAF\x27\x1C", "Rar!"};
  Random random(3);
  for (const size_t spacing : {4U, 5U, 61U, 4097U}) {
    Bytes row = random.Noise(40'000);
    for (size_t at = 0; at + 4 <= row.size(); at += spacing) {
      std::ranges::copy(starts[random.Below(4U)], row.data() + at);
    }
    const auto expected =
        CandidatesIn(row, SignaturePrefilter(), ScalarKernels());
    EXPECT_GE(expected.size(), row.size() / spacing);
    EXPECT_EQ(CandidatesIn(row, SignaturePrefilter(), *GetParam()), expected);
  }
}

TEST_P(EveryVectorUnit, ScalesEveryValueOfEveryWidthToTheNearest) {
  for (uint32_t bits = 1; bits <= 14; ++bits) {
    const uint32_t max = (1U << bits) - 1;
    Bytes in;
    Bytes expected;
    for (uint32_t value = 0; value <= max; ++value) {
      AppendInteger(in, value, 2);
      const auto nearest =
          static_cast<uint8_t>((value * 510 + max) / (2 * max));
      expected.insert(expected.end(), {nearest, 0, nearest});
    }
    Bytes out(expected.size());
    GetParam()->unpack(
        {2, 3, {Channel(max), Channel(0), Channel(max), Channel(0)}}, in,
        absl::MakeSpan(out));
    EXPECT_TRUE(out == expected) << bits << " bits";
  }
}

std::vector<const Kernels*> AllKernels() {
  const auto supported = SupportedKernels();
  return {supported.begin(), supported.end()};
}

INSTANTIATE_TEST_SUITE_P(Kernels, EveryVectorUnit,
                         testing::ValuesIn(AllKernels()),
                         [](const auto& unit) { return unit.param->name; });

}  // namespace
}  // namespace bmpsan::test

// Each limit at its exact edge.

#include <cstddef>
#include <cstdint>
#include <limits>
#include <utility>
#include <vector>

#include "gtest/gtest.h"
#include "support/expect.h"
#include "support/fake_io.h"
#include "support/windows_icon.h"

namespace bmpsan::test {
namespace {

constexpr uint64_t kNoLimit = std::numeric_limits<uint64_t>::max();
constexpr Limits kNoLimits = {kNoLimit, kNoLimit, kNoLimit, kNoLimit, kNoLimit};

// Headers that claim a size, and few pixels.
File Claiming(int64_t width, int64_t height, const Form& form = {}) {
  return Build(MakeBitmap(form, 1, 1))
      .Set("biWidth", width)
      .Set("biHeight", height);
}

// Whether the headers pass this limit. It does not decode the picture.
bool Passes(Code limit, const File& file, const Options& options = {}) {
  const absl::StatusOr<Headers> headers =
      Probe(MemorySource(file.bytes), options);
  for (const Diagnostic& diagnostic : headers.value().diagnostics) {
    if (diagnostic.code == limit) return false;
  }
  return true;
}

TEST(Limit, OnInputSize) {
  ExpectThat(MakeBitmap(), {.limits = {.max_input_size = 474}}).Is(kValid);
  ExpectThat expect(MakeBitmap(), {.limits = {.max_input_size = 473}});
  expect.Is(kOverLimit, {kLimitInputSize});
  EXPECT_EQ(expect.diagnostic().found, 474);
  EXPECT_EQ(expect.diagnostic().expected, 473);
}

TEST(Limit, OnInputSizeIsJudgedWithoutReadingTheFile) {
  for (const uint64_t size : {(uint64_t{2} << 30) + 1, kNoLimit}) {
    const absl::StatusOr<Report> report =
        Check(FakeFile(Build(MakeBitmap()).bytes, size));
    ASSERT_TRUE(report.ok()) << report.status();
    EXPECT_NE(report->Find(kLimitInputSize), nullptr);
  }
}

TEST(Limit, OnSide) {
  ExpectThat(MakeBitmap(), {.limits = {.max_side = 19}}).Is(kValid);
  ExpectThat(MakeBitmap(), {.limits = {.max_side = 18}})
      .Is(kOverLimit, {kLimitSide})
      .Blames("biWidth", 19, 18);
}

TEST(Limit, OnSideByDefault) {
  ExpectThat(Claiming(262144, 1)).Has(kRejected, kPixelsTruncated);
  ExpectThat(Claiming(1, -262144)).Has(kRejected, kPixelsTruncated);
  ExpectThat(Claiming(262145, 1))
      .Is(kOverLimit, {kLimitSide})
      .Blames("biWidth");
  ExpectThat(Claiming(1, 262145))
      .Is(kOverLimit, {kLimitSide})
      .Blames("biHeight");
  ExpectThat(Claiming(1, -262145)).Is(kOverLimit, {kLimitSide});
}

TEST(Limit, OnPixels) {
  ExpectThat(MakeBitmap(), {.limits = {.max_pixels = 133}}).Is(kValid);
  ExpectThat(MakeBitmap(), {.limits = {.max_pixels = 132}})
      .Is(kOverLimit, {kLimitPixels});
  EXPECT_TRUE(Passes(kLimitPixels, Claiming(16384, 16384)));
  ExpectThat(Claiming(16384, 16385)).Is(kOverLimit, {kLimitPixels});
  // The product is 0 in 32 bits.
  ExpectThat(Claiming(65536, 65536)).Has(kOverLimit, kLimitPixels);
}

TEST(Limit, OnPixelsSumsAnArray) {
  const File file =
      Build({MakeBitmap({12, 4}, 10, 10), MakeBitmap({12, 4}, 5, 5)});
  ExpectThat(file, {.limits = {.max_pixels = 125}})
      .Has(kValid, kArrayMembersDropped);
  ExpectThat(file, {.member = 1, .limits = {.max_pixels = 124}})
      .Is(kOverLimit, {kLimitPixels});
}

TEST(Limit, OnExpansionSparesSixteenMebibytes) {
  const Form rle = {40, 8, kRle8};
  EXPECT_TRUE(Passes(kLimitExpansion, Claiming(4096, 4096, rle)));
  EXPECT_TRUE(Passes(kLimitExpansion, Claiming(4096, 4096, rle), kSalvage));
  ExpectThat(Claiming(4096, 4097, rle)).Is(kOverLimit, {kLimitExpansion});
  ExpectThat(Claiming(4096, 8193, {40, 4, kRle4}))
      .Is(kOverLimit, {kLimitExpansion});
  ExpectThat(Claiming(16384, 8193, {64, 1, kHuffman}))
      .Is(kOverLimit, {kLimitExpansion});
}

TEST(Limit, OnExpansionIsARatioAboveThat) {
  // The rows take 20,000,000 bytes, which is 1,000 times 20,000.
  Bitmap bitmap = MakeBitmap({40, 8, kRle8}, 1, 1);
  bitmap.trailer = Bytes(20'000 - Build(bitmap).bytes.size(), 0);
  const File file = Build(bitmap).Set("biWidth", 5000).Set("biHeight", 4000);
  EXPECT_TRUE(Passes(kLimitExpansion, file));
  EXPECT_FALSE(Passes(kLimitExpansion, file.Truncate(19'999)));
  EXPECT_FALSE(
      Passes(kLimitExpansion, file, {.limits = {.max_expansion = 999}}));
  // Neither ratio may wrap when it is multiplied by the size.
  EXPECT_TRUE(Passes(kLimitExpansion, file, {.limits = kNoLimits}));
  EXPECT_TRUE(Passes(kLimitExpansion, file,
                     {.limits = {.max_expansion = uint64_t{1} << 63}}));
}

TEST(Limit, OnExpansionAppliesToUncompressedRowsOnlyWhenTheyAreSalvaged) {
  const File file = Claiming(4000, 4000);
  ExpectThat(file).Has(kRejected, kPixelsTruncated);
  ExpectThat(file, kSalvage).Is(kOverLimit, {kLimitExpansion});
  ExpectThat(file, {.allow = {kPixelsTruncated}})
      .Is(kOverLimit, {kLimitExpansion});
}

TEST(Limit, OnExpansionCountsAlphaOnceThePixelsShowIt) {
  // Just under 16 MiB at 24 bits.
  const auto enlarged = [](const Bitmap& bitmap) {
    return Build(bitmap).Set("biWidth", 4096).Set("biHeight", 1365).bytes;
  };
  const auto excess = [](const Bytes& file) -> std::optional<int64_t> {
    const Report report = Check(MemorySource(file), kSalvage).value();
    const Diagnostic* over = report.Find(kLimitExpansion);
    return over != nullptr ? over->found : std::nullopt;
  };
  EXPECT_EQ(excess(enlarged(MakeBitmap())), std::nullopt);
  EXPECT_EQ(excess(enlarged(MakeBitmap({40, 32}))), std::nullopt);
  EXPECT_EQ(excess(enlarged(MakeBitmap({40, 64}))), 4 * 4096 * 1365);
  EXPECT_EQ(excess(enlarged(MakeBitmap({124, 32, kBitfields, kMasks8888}))),
            4 * 4096 * 1365);
}

TEST(Limit, OnOutputSizeCountsAWholeIcon) {
  const IconMember first = MakeIconMember(8, 4, 4);
  const IconMember second = MakeIconMember(8, 8, 8);
  const File file = BuildIco({first, second});
  Options options = {.ico = true};
  options.limits.max_output_size =
      CanonicalIco({Shown(first), Shown(second)}).size();
  EXPECT_TRUE(Passes(kLimitOutputSize, file, options));
  --options.limits.max_output_size;
  EXPECT_FALSE(Passes(kLimitOutputSize, file, options));
}

TEST(Limit, OnMembers) {
  std::vector<Member> members(64, MakeBitmap({12, 1}, 1, 1));
  ExpectThat(Build(members)).Has(kValid, kArrayMembersDropped);
  ExpectThat(Build(members), {.limits = {.max_members = 63}})
      .Is(kOverLimit, {kLimitMembers});
  members.push_back(members[0]);
  ExpectThat(Build(members)).Is(kOverLimit, {kLimitMembers});
}

TEST(Limit, OnOutputSizeCannotBeLifted) {
  const Options options = {.salvage = true, .limits = kNoLimits};
  for (const File& file : {Claiming(65536, 65536, {40, 8, kRle8}),
                           Claiming(0x7FFFFFFF, 0x7FFFFFFF, {40, 64}),
                           Claiming(0x7FFFFFFF, -0x7FFFFFFF, {40, 1})}) {
    // A 32-bit size_t caps the side first.
    const bool too_wide = sizeof(size_t) == 4 && file.Get("biWidth") > 65536;
    ExpectThat(file, options)
        .Is(kOverLimit, {too_wide ? kLimitSide : kLimitOutputSize});
  }
}

TEST(Limit, OnOutputSizeAssumesAlphaWhereverThereCanBeAny) {
  if (sizeof(size_t) < 8) GTEST_SKIP() << "an embedded picture is capped first";
  // A BMP can hold so many pixels at 24 bits, but not at 32.
  const auto fits = [](const File& file, int64_t height = 36'000) {
    return Passes(kLimitOutputSize,
                  file.Set("biWidth", 36'000).Set("biHeight", height),
                  {.dib = file.dib, .limits = kNoLimits});
  };
  const auto one_pixel = [](const Form& form) {
    return Build(
        Bitmap{.form = form, .width = 1, .height = 1, .data = Bytes(8)});
  };
  EXPECT_TRUE(fits(one_pixel({})));
  EXPECT_TRUE(fits(one_pixel({40, 16})));
  EXPECT_TRUE(fits(one_pixel({40, 0, kJpeg})));
  EXPECT_TRUE(fits(BuildPackedDib(MakeBitmap())));
  EXPECT_FALSE(fits(one_pixel({40, 0, kPng})));
  EXPECT_FALSE(fits(one_pixel({40, 64})));
  EXPECT_FALSE(fits(one_pixel({124, 32, kBitfields, kMasks8888})));
  EXPECT_FALSE(fits(Build(MakeIcon(Container::kIcon, {40, 1})), 72'000));
}

TEST(Limit, IsNeverReportedAsMalformedOrAllowed) {
  const File faulty = Build(MakeBitmap()).Set("bfSize", 0).Truncate(100);
  ExpectThat(faulty, {.salvage = true,
                      .allow = {kLimitSide},
                      .limits = {.max_side = 5, .max_pixels = 5}})
      .Is(kOverLimit, {kLimitSide, kLimitPixels});
  ExpectThat(faulty, {.deny = {kLimitSide}, .limits = {.max_side = 5}})
      .Is(kOverLimit, {kLimitSide});
}

}  // namespace
}  // namespace bmpsan::test

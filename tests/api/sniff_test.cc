#include "bmpsan/sniff.h"

#include <string>

#include "gtest/gtest.h"
#include "support/expect.h"

namespace bmpsan::test {
namespace {

std::string StartOf(const File& file, size_t size = 34) {
  return std::string(file.bytes.begin(), file.bytes.end()).substr(0, size);
}

TEST(Sniff, DecidesOnceItHasTheCompression) {
  const File file = Build(MakeBitmap());
  EXPECT_EQ(Sniff(StartOf(file, 33)), Sniffed::kNeedsMore);
  EXPECT_EQ(Sniff(StartOf(file, 34)), Sniffed::kBmp);
}

TEST(Sniff, TakesAnyHeaderOfAUsualSize) {
  const File odd = Build(MakeBitmap()).Set("biBitCount", 99);
  for (const uint32_t size : {11U, 12U, 255U, 256U, 65535U, 65536U}) {
    const std::string start = StartOf(odd.Set("biSize", size));
    EXPECT_EQ(IsBmp(start), size != 65536) << size;
    EXPECT_EQ(IsBmp("bm" + start.substr(2)), size == 12 || size == 255) << size;
  }
}

TEST(Sniff, TakesALargerHeaderIfOpenCvOrSdlWouldReadIt) {
  const File large = Build(MakeBitmap()).Set("biSize", 65536);
  for (const uint32_t depth : {0U, 1U, 15U, 32U, 33U}) {
    EXPECT_EQ(IsBmp(StartOf(large.Set("biBitCount", depth))),
              depth != 0 && depth != 33)
        << depth;
  }
  for (const uint32_t compression : {3U, 4U}) {
    const std::string start = StartOf(large.Set("biCompression", compression));
    EXPECT_TRUE(IsBmp(start));
    EXPECT_EQ(IsBmp("CI" + start.substr(2)), compression == 3);
  }
}

TEST(Sniff, TakesALargerHeaderIfQtWouldReadIt) {
  // OS/2's planes and depth lie where Windows has the height.
  const File large =
      Build(MakeBitmap()).Set("biSize", 65536).Set("biBitCount", 99);
  EXPECT_TRUE(IsBmp(StartOf(large.Set("biHeight", 24 << 16 | 1))));
  EXPECT_FALSE(IsBmp(StartOf(large.Set("biHeight", 24 << 16 | 2))));
  EXPECT_FALSE(IsBmp(StartOf(large.Set("biHeight", 33 << 16 | 1))));
}

TEST(Sniff, RefusesAsSoonAsItHasTheSignature) {
  EXPECT_EQ(Sniff("B"), Sniffed::kNeedsMore);
  EXPECT_EQ(Sniff("BX"), Sniffed::kOther);
}

TEST(Sniff, JudgesAShortFileByWhatItHas) {
  EXPECT_TRUE(IsBmp(StartOf(Build(MakeBitmap({12, 24})), 26)));
  EXPECT_FALSE(IsBmp(StartOf(Build(MakeBitmap()).Set("biSize", 65536), 33)));
}

TEST(Sniff, RefusesANameThatZerosFollow) {
  EXPECT_FALSE(IsBmp("BMW.txt" + std::string(100, '\0')));
}

TEST(Sniff, TakesMoreArrayHeadersThanItCanSeePast) {
  std::string start;
  for (int count = 1; count <= 16; ++count) {
    start += "BA" + std::string(12, '\0');
    EXPECT_EQ(IsBmp(start + std::string(kSniffBytes, 'x')), count == 16);
  }
}

TEST(Sniff, TakesAnIconThatHasAnEntry) {
  const auto sniff = [](const Bytes& start) {
    return Sniff(StartOf(File{start}), {.ico = true});
  };
  EXPECT_EQ(sniff({}), Sniffed::kNeedsMore);
  EXPECT_EQ(sniff({0, 0, 1, 0, 0, 1, 16, 16}), Sniffed::kBmp);
  EXPECT_EQ(sniff({0, 0, 1, 0, 0, 0, 16, 16}), Sniffed::kOther);
  EXPECT_EQ(sniff({0, 0, 3, 0, 1, 0, 16, 16}), Sniffed::kOther);
  EXPECT_EQ(sniff(Build(MakeBitmap()).bytes), Sniffed::kBmp);
}

}  // namespace
}  // namespace bmpsan::test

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
  const File odd = Build(MakeBitmap()).Set("biBitCount", 7);
  for (const uint32_t size : {11U, 12U, 255U, 256U}) {
    EXPECT_EQ(IsBmp(StartOf(odd.Set("biSize", size))),
              size == 12 || size == 255)
        << size;
  }
}

TEST(Sniff, TakesALargerHeaderIfOpenCvWouldReadIt) {
  const File large = Build(MakeBitmap()).Set("biSize", 1000);
  EXPECT_TRUE(IsBmp(StartOf(large.Set("biCompression", 3))));
  EXPECT_FALSE(IsBmp(StartOf(large.Set("biCompression", 4))));
}

}  // namespace
}  // namespace bmpsan::test

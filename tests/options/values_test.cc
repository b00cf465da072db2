#include "bmpsan/values.h"

#include "gtest/gtest.h"

namespace bmpsan::test {
namespace {

TEST(ParseSize, TakesPowersOf1024) {
  EXPECT_EQ(ParseSize("0").value(), 0);
  EXPECT_EQ(ParseSize("010").value(), 10);
  EXPECT_EQ(ParseSize("3k").value(), 3072);
  EXPECT_EQ(ParseSize("64M").value(), 64 << 20);
  EXPECT_EQ(ParseSize("1GiB").value(), 1 << 30);
  EXPECT_EQ(ParseSize("16777215TB").value(), 0xFFFFFF0000000000);
}

TEST(ParseSize, RefusesAllElse) {
  for (const char* text : {"", "M", "-1", "+1", " 1", "1.5M", "1MK", "1KM",
                           "0x10", "16777216T", "18446744073709551616"}) {
    EXPECT_FALSE(ParseSize(text).ok()) << text;
  }
}

TEST(FormatSize, IsTheShortestThatParses) {
  for (const char* text : {"0", "1000", "1025", "1K", "256M", "2G", "1024T"}) {
    EXPECT_EQ(FormatSize(ParseSize(text).value()), text);
  }
}

}  // namespace
}  // namespace bmpsan::test

// Profiles that are made by hand, and lie just inside or outside what the core
// takes for RGB or for sRGB. codecs/srgb_test.cc compares with Little CMS.

#include "decode/icc_profile.h"

#include <cmath>
#include <string>
#include <utility>
#include <vector>

#include "gtest/gtest.h"
#include "support/picture.h"

namespace bmpsan::test {
namespace {

using IccTagList = std::vector<std::pair<std::string, std::string>>;

std::string IccNumber(size_t value, int size = 4) {
  std::string bytes;
  while (size-- > 0) bytes += static_cast<char>(value >> 8 * size & 0xFF);
  return bytes;
}

std::string FixedPoint(const std::vector<double>& values) {
  std::string bytes;
  for (const double value : values) {
    bytes += IccNumber(static_cast<size_t>(std::lround(value * 65536)));
  }
  return bytes;
}

std::string Colorant(double x, double y, double z) {
  return "XYZ " + IccNumber(0) + FixedPoint({x, y, z});
}

// With the five parameters of function 3, whatever `function` is.
std::string Formula(size_t function, double gamma = 2.4) {
  return "para" + IccNumber(0) + IccNumber(function << 16) +
         FixedPoint({gamma, 1 / 1.055, 0.055 / 1.055, 1 / 12.92, 0.04045});
}

// The curve of sRGB in 256 samples, of which the last is `white`.
std::string Sampled(size_t white) {
  std::string tag = "curv" + IccNumber(0) + IccNumber(256);
  for (int value = 0; value < 255; ++value) {
    const double x = value / 255.0;
    const double light =
        value <= 10 ? x / 12.92 : std::pow((x + 0.055) / 1.055, 2.4);
    tag += IccNumber(static_cast<size_t>(std::lround(light * 65535)), 2);
  }
  return tag + IccNumber(white, 2);
}

std::string WithoutLastByte(const std::string& bytes) {
  return bytes.substr(0, bytes.size() - 1);
}

IccTagList SrgbTags() {
  return {{"rXYZ", Colorant(0.43604, 0.22249, 0.01392)},
          {"gXYZ", Colorant(0.38512, 0.71690, 0.09706)},
          {"bXYZ", Colorant(0.14305, 0.06061, 0.71391)},
          {"rTRC", Formula(3)},
          {"gTRC", Formula(3)},
          {"bTRC", Formula(3)}};
}

std::string ProfileOf(const IccTagList& tags) {
  const Bytes start = RgbProfile();
  std::string profile(start.begin(), start.begin() + kIccHeaderSize);
  profile += IccNumber(tags.size());
  const size_t table_end = profile.size() + 12 * tags.size();
  std::string data;
  for (const auto& [name, tag] : tags) {
    profile += name;
    profile += IccNumber(table_end + data.size()) + IccNumber(tag.size());
    data += tag;
  }
  return profile + data;
}

bool IsSrgb(const std::string& profile) {
  return IsSrgbProfile(Reader(AsBytes(absl::string_view(profile))));
}

bool IsSrgbWith(const std::string& name, const std::string& tag) {
  IccTagList tags = SrgbTags();
  std::ranges::find(tags, name, &IccTagList::value_type::first)->second = tag;
  return IsSrgb(ProfileOf(tags));
}

TEST(IccHeader, MustBeWholeAndForRgbPixels) {
  struct Case {
    size_t at;
    const char* text;
    bool is_rgb;
    bool is_srgb = is_rgb;
  };
  const Case cases[] = {{12, "scnr", true},  {12, "prtr", true},
                        {12, "spac", true},  {12, "link", false},
                        {16, "CMYK", false}, {20, "Lab ", true, false},
                        {36, "ascp", false}};
  for (const auto& [at, text, is_rgb, is_srgb] : cases) {
    const std::string profile = ProfileOf(SrgbTags()).replace(at, 4, text);
    const Reader reader(AsBytes(absl::string_view(profile)));
    EXPECT_EQ(IsRgbProfile(reader), is_rgb) << text;
    EXPECT_EQ(IsSrgbProfile(reader), is_srgb) << text;
    EXPECT_FALSE(IsRgbProfile(reader.Slice(0, kIccHeaderSize - 1)));
  }
}

TEST(IccCurve, IsSrgbOnlyIfItIsWholeAndMovesNoValue) {
  const std::string zeros = FixedPoint({0, 0});
  const std::pair<std::string, bool> curves[] = {
      {Formula(3), true},
      {Formula(3, 2.3), false},
      {Formula(3, 2.5), false},
      {Formula(4) + zeros, true},
      {Formula(4), false},
      {Formula(2) + zeros, false},
      {Sampled(65535), true},
      {Sampled(64000), false},
      {WithoutLastByte(Sampled(65535)), false}};
  for (const char* name : {"rTRC", "gTRC", "bTRC"}) {
    for (const auto& each : curves) {
      EXPECT_EQ(IsSrgbWith(name, each.first), each.second)
          << name << " " << &each - curves;
    }
  }
}

TEST(IccColorant, IsSrgbOnlyIfItIsWholeAndClose) {
  const std::string close = Colorant(0.38512, 0.71690, 0x19 / 256.0);
  EXPECT_TRUE(IsSrgbWith("gXYZ", close));
  EXPECT_FALSE(IsSrgbWith("gXYZ", WithoutLastByte(close)));
  EXPECT_FALSE(IsSrgbWith("gXYZ", Colorant(0.38512, 0.71690, 0.098)));
}

TEST(IccTagTable, IsNotTrustedIfItIsTooLongOrRepeatsATag) {
  IccTagList tags = SrgbTags();
  while (tags.size() < 100) tags.emplace_back(IccNumber(tags.size()), "");
  EXPECT_TRUE(IsSrgb(ProfileOf(tags)));
  tags.emplace_back("more", "");
  EXPECT_FALSE(IsSrgb(ProfileOf(tags)));

  tags = SrgbTags();
  tags.emplace_back("gTRC", Formula(3, 1.0));
  EXPECT_FALSE(IsSrgb(ProfileOf(tags)));
}

}  // namespace
}  // namespace bmpsan::test

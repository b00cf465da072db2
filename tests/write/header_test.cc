// The rules for defusing a header, by themselves.

#include <string>
#include <utility>

#include "gtest/gtest.h"
#include "write/defuse.h"

namespace bmpsan::test {
namespace {

// These sizes are too large to write in a test. Each row takes 4 bytes.
CanonicalHeader OneColumnHeader(uint32_t height) {
  return {.format = {1, 24}, .height = height, .resolution = {}};
}

TEST(DefusedHeader, IsRefusedJustForAWholeMagicNumberOfZip) {
  const std::pair<uint32_t, bool> heights[] = {
      {0x02014B50, true},  {0x04034B50, true},  {0x08074B50, true},
      {0x034B5000, true},  // biPlanes gives the last byte.
      {0x04034B51, false}, {0x04094B50, false}, {0x09034B50, false},
      {0x04804B50, false}, {0x00034B50, false}, {0x00004B50, false}};
  for (const auto& [height, is_refused] : heights) {
    CanonicalHeader header = OneColumnHeader(height);
    EXPECT_EQ(DefuseHeader(header).header_cannot_be_defused, is_refused)
        << height;
  }
}

TEST(DefusedHeader, LosesAnImageSizeThatBeginsATagOrAnArchive) {
  // "<a", a ZIP, and a 7z that ends in the resolution.
  for (const uint32_t size : {0x613CU, 0x04034B50U, 0x7A370000U, 0x7A380000U}) {
    CanonicalHeader header = OneColumnHeader(size / 4);
    header.resolution = {0xAFBC, 0xAFBC};
    EXPECT_FALSE(DefuseHeader(header).header_cannot_be_defused);
    EXPECT_EQ(header.writes_image_size, size == 0x7A380000) << size;
  }
}

TEST(DefusedHeader, BansOnlyTheClosersOfWhatItOpens) {
  const std::pair<uint32_t, std::string> sizes[] = {
      {0x613C02, ">"},       // <a
      {0x222A, "\n"},        // *"
      {0x2F2F0A, "\n\xA6"},  // Two slashes.
      {0x2D2D0A, "\n\xA6"},  // --
      {0x2D2A, ""}};
  for (const auto& [size, expected] : sizes) {
    CanonicalHeader header = OneColumnHeader((size - 54) / 4);
    const Defusal defusal = DefuseHeader(header);
    std::string banned;
    for (const char closer : {'>', '\n', '\xA6'}) {
      if (defusal.banned.contains(static_cast<uint8_t>(closer))) {
        banned += closer;
      }
    }
    EXPECT_EQ(banned, expected) << size;
  }
}

}  // namespace
}  // namespace bmpsan::test

// What the sizes in a header can spell, for every size that the default limits
// admit, and what defusing does about each.

#include <algorithm>
#include <bitset>
#include <string>
#include <string_view>

#include "bmpsan/options.h"
#include "gtest/gtest.h"
#include "write/defuse.h"

namespace bmpsan::test {
namespace {

// The ways to begin, stated a second time: by two bytes, the first one lowest.
class Openers {
 public:
  Openers() {
    for (const char* pair : {"<?", "<%", "{{", "{%", "${", "#{"}) {
      scripts_.set(static_cast<size_t>(pair[0] | pair[1] << 8));
    }
    all_ = scripts_;
    for (size_t letter = 'A'; letter <= 'Z'; ++letter) {
      all_.set('<' | letter << 8).set('<' | (letter + 32) << 8);
    }
  }

  bool In(uint64_t bytes) const {
    for (; bytes != 0; bytes >>= 8) {
      if (all_[bytes & 0xFFFF]) return true;
    }
    return false;
  }

  // Whether PHP begins, or another script goes on into a comment or a string.
  bool SurviveZerosIn(uint64_t bytes) const {
    bool in_script = false;
    for (; bytes != 0; bytes >>= 8) {
      if ((bytes & 0xFFFF) == ('<' | '?' << 8)) return true;
      in_script =
          (in_script && (bytes & 0xFF00) != 0) || scripts_[bytes & 0xFFFF];
      const auto next = static_cast<char>(bytes >> 16);
      if (in_script &&
          std::string_view("\"'`#/").find(next) != std::string::npos) {
        return true;
      }
    }
    return false;
  }

 private:
  std::bitset<1 << 16> scripts_;
  std::bitset<1 << 16> all_;
};

class Sizes : public testing::Test {
 protected:
  // Holds the header that is written to the rules, and says if it is refused.
  bool Refuses(CanonicalHeader form) {
    const Defusal defusal = DefuseHeader(form);
    const HeaderBytes header(form);
    const auto eight_at = [&](size_t offset) {
      uint64_t bytes = 0;
      for (size_t i = 0; i < 8; ++i) {
        bytes |= uint64_t{header.bytes()[offset + i]} << (8 * i);
      }
      return bytes;
    };
    // Zero bytes part these from each other.
    const uint64_t file_size = eight_at(2);
    const uint64_t sides = eight_at(18);
    const bool opens = openers_.In(file_size) || openers_.In(sides);
    const bool survives =
        openers_.SurviveZerosIn(file_size) || openers_.SurviveZerosIn(sides);
    if (openers_.In(eight_at(34)) ||
        defusal.header_cannot_be_defused < survives ||
        defusal.banned.contains('>') != opens ||
        defusal.banned.contains(';') != opens ||
        defusal.banned.contains('}') != opens) {
      ADD_FAILURE() << form.format.width << " x " << form.height;
    }
    return defusal.header_cannot_be_defused;
  }

  const Limits limits_ = {};
  const Openers openers_ = {};
};

TEST_F(Sizes, OnlyASideThatOpensPhpIsRefused) {
  int opening = 0;
  for (uint32_t side = 1; side <= limits_.max_side && !HasFailure(); ++side) {
    opening += openers_.In(side) ? 1 : 0;
    const bool opens_php = side % 65536 == 16188;
    EXPECT_EQ(Refuses({{side, 24}, 1, {}}), opens_php) << side;
    EXPECT_EQ(Refuses({{1, 32}, side, {}}), opens_php) << side;
  }
  EXPECT_EQ(opening, 58 * 4);  // Each opener, under each third byte.
}

// A picture one pixel wide takes four bytes a row, so those have every size.
// The resolution can finish what the last byte of biSizeImage begins.
TEST_F(Sizes, Below570MegabytesOnlyAFileSizeThatOpensPhpIsRefused) {
  int opening_php = 0;
  uint64_t least_refused = UINT64_MAX;
  for (uint32_t rows = 1; rows <= limits_.max_pixels; ++rows) {
    const uint64_t size = uint64_t{4} * rows;
    const bool ends_opening = size >> 24 == '<' && rows % 4099 == 0;
    if (ends_opening || openers_.In(size)) Refuses({{1, 32}, rows, {'?', 'A'}});
    for (const auto& [depth, header] : {std::pair(24U, 54U), {32U, 138U}}) {
      if (!openers_.In(size + header)) continue;
      const bool refused = Refuses({{1, depth}, rows, {}});
      if ((size + header) >> 8 == 0x3F3C) opening_php += refused ? 1 : 0;
      if (refused && openers_.SurviveZerosIn(size + header) &&
          ((size + header) >> 8 & 0xFFFF) != 0x3F3C) {
        least_refused = std::min(least_refused, size + header);
      }
      ASSERT_FALSE(HasFailure());
    }
  }
  EXPECT_EQ(opening_php, 2 * 64);        // Of 4 MB, at each depth.
  EXPECT_EQ(least_refused, 0x22253C02);  // <%" is 572,865,538.
}

}  // namespace
}  // namespace bmpsan::test

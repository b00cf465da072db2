// A profile that the core takes for sRGB is one by which Little CMS would
// hardly move a colour. The profile runs from its header to the end of the
// input.

#include <algorithm>
#include <cstdlib>
#include <vector>

#include "bmpsan/codecs.h"
#include "decode/icc_profile.h"
#include "harness/require.h"
#include "harness/view.h"

namespace bmpsan::fuzz {
namespace {

// The colorants may move a dark value by 3, and curves and rounding by 1 more.
constexpr int kMostMoved = 4;

// Every value of each channel, beside the darkest and the lightest of the
// others.
std::vector<uint8_t> ColoursToCompare() {
  std::vector<uint8_t> bgr;
  for (int value = 0; value < 256; ++value) {
    for (const int first : {0, 255}) {
      for (const int second : {0, 255}) {
        for (const int each : {value, first, second, second, value, first,
                               first, second, value}) {
          bgr.push_back(static_cast<uint8_t>(each));
        }
      }
    }
  }
  return bgr;
}

void FuzzSrgb(View input) {
  constexpr size_t kMagicAt = 36;
  const size_t magic = AsText(input).find("acsp", kMagicAt);
  const View profile = magic == absl::string_view::npos
                           ? input
                           : input.subspan(magic - kMagicAt);
  if (!IsSrgbProfile(Reader(profile))) return;
  // One that Little CMS refuses would be dropped too.
  const auto transform = IccProfileConverter().Open(profile);
  if (!transform.ok()) return;
  const std::vector<uint8_t> before = ColoursToCompare();
  std::vector<uint8_t> after = before;
  (*transform)->Apply(absl::MakeSpan(after));
  FUZZ_REQUIRE(std::ranges::equal(before, after, [](int one, int other) {
    return std::abs(one - other) <= kMostMoved;
  }));
}

}  // namespace
}  // namespace bmpsan::fuzz

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  bmpsan::fuzz::FuzzSrgb({data, size});
  return 0;
}

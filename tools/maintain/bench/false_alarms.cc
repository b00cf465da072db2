// Scans generated pictures, and counts the signatures that they spell by
// chance.

#include <algorithm>
#include <array>
#include <cstdint>
#include <random>
#include <vector>

#include "absl/strings/numbers.h"
#include "absl/strings/str_format.h"
#include "scan/scanner.h"

namespace bmpsan::bench {
namespace {

using Random = std::mt19937_64;

// Fills a patch with pixels of 1, 3 or 4 bytes. Each channel starts at `level`
// or, if that is negative, anywhere; moves by up to `slope` 256ths a pixel; and
// has `grain` levels of noise on top.
struct Texture {
  const char* name;
  int level;
  int slope;
  uint32_t grain;

  void Fill(Random& random, MutableBytes patch) const {
    const size_t pixel_size = std::array<size_t, 4>{1, 3, 3, 4}[random() % 4];
    const auto within = [&random](int reach) {
      return static_cast<int>(random() % static_cast<uint32_t>(2 * reach + 1)) -
             reach;
    };
    for (size_t channel = 0; channel < pixel_size; ++channel) {
      auto value = static_cast<uint32_t>(
          256 * (level < 0 ? 128 + within(128) : level + within(4)));
      const auto step = static_cast<uint32_t>(within(slope));
      uint64_t bits = 0;
      for (size_t at = channel, n = 0; at < patch.size();
           at += pixel_size, ++n) {
        bits = n % 8 == 0 ? random() : bits >> 8;
        patch[at] = static_cast<uint8_t>(
            value / 256 + (bits & 0xFF) * grain / 256 - grain / 2);
        value += step;
      }
    }
  }
};

// The last three lie where the bytes of tags and of letters do.
constexpr Texture kTextures[] = {
    {"noise", -1, 0, 256},          {"flat areas", -1, 0, 0},
    {"gradients", -1, 512, 0},      {"grainy gradients", -1, 128, 16},
    {"dark grain", 62, 0, 12},      {"dark noise", 56, 0, 64},
    {"printable noise", 80, 0, 88},
};

uint64_t CountAlarms(const Texture& texture, uint64_t bytes) {
  Random random(1);
  std::vector<uint8_t> patch(6144);
  StreamScanner scanner;
  for (uint64_t done = 0; done < bytes; done += patch.size()) {
    texture.Fill(random, absl::MakeSpan(patch));
    scanner.Feed(patch);
  }
  scanner.Finish();
  const Hits& hits = scanner.hits();
  absl::PrintF("| %s | %.1f | %d | %s |\n", texture.name,
               static_cast<double>(bytes) / 1e9, hits.count(),
               hits.first().kind);
  return hits.count();
}

}  // namespace
}  // namespace bmpsan::bench

int main(int argc, char** argv) {
  uint32_t megabytes = 2500;
  if (argc > 2 || (argc == 2 && !absl::SimpleAtoi(argv[1], &megabytes))) {
    absl::FPrintF(stderr, "usage: false_alarms [MEGABYTES-OF-EACH-TEXTURE]\n");
    return 64;
  }
  absl::PrintF("| texture | GB | alarms | the first |\n|---|---:|---:|---|\n");
  uint64_t alarms = 0;
  for (const auto& texture : bmpsan::bench::kTextures) {
    alarms +=
        bmpsan::bench::CountAlarms(texture, uint64_t{megabytes} * 1'000'000);
  }
  return alarms == 0 ? 0 : 1;
}

// Chooses how a PNG stores its pixels, and makes all that comes before them.
// These chunks cannot be cut, so their values must be chosen to spell nothing.

#ifndef BMPSAN_PNG_PREAMBLE_H_
#define BMPSAN_PNG_PREAMBLE_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "bmpsan/extensions.h"
#include "bmpsan/options.h"
#include "write/canonical_header.h"

namespace bmpsan::png {

enum class ColourType : uint8_t {
  kGrey = 0,
  kRgb = 2,
  kPalette = 3,
  kRgba = 6
};

// What IHDR says besides the size.
struct Form {
  ColourType type;
  uint32_t depth;  // Of one channel.
  bool interlaced = false;

  uint32_t channels() const {
    return type == ColourType::kRgba ? 4 : type == ColourType::kRgb ? 3 : 1;
  }
  uint32_t bits_per_pixel() const { return channels() * depth; }
};

struct Preamble {
  Form form;
  // The signature, IHDR, and PLTE and pHYs if the picture has them.
  std::vector<uint8_t> bytes = {};
  // How many of those may hold an opener, because the caller has allowed sides
  // that spell one.
  size_t exempt_size = 0;
  uint8_t highest_index = 255;  // That PLTE has a colour for.
  bool moves_colours = false;
};

// For the narrowest exact form that needs no opener. Absent if there is none.
std::optional<Preamble> MakePreamble(const CanonicalHeader& header,
                                     const Options& options);

}  // namespace bmpsan::png

#endif  // BMPSAN_PNG_PREAMBLE_H_

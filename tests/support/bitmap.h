// Pictures as files store them, and what each must look like when it is read.

#ifndef BMPSAN_TESTS_SUPPORT_BITMAP_H_
#define BMPSAN_TESTS_SUPPORT_BITMAP_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <variant>
#include <vector>

#include "bmpsan/report.h"
#include "support/picture.h"

namespace bmpsan::test {

struct Masks {
  uint32_t red = 0;
  uint32_t green = 0;
  uint32_t blue = 0;
  uint32_t alpha = 0;
};

inline constexpr Masks kMasks555 = {0x7C00, 0x03E0, 0x001F, 0};
inline constexpr Masks kMasks565 = {0xF800, 0x07E0, 0x001F, 0};
inline constexpr Masks kMasks888 = {0xFF0000, 0xFF00, 0xFF, 0};
inline constexpr Masks kMasks8888 = {0xFF0000, 0xFF00, 0xFF, 0xFF000000};

// How a picture is encoded.
struct Form {
  uint32_t header_size = 40;
  uint32_t bits = 24;
  Compression compression = Compression::kNone;
  Masks masks = {};  // Written wherever the header has a place for them.
  bool top_down = false;

  bool indexed() const { return bits >= 1 && bits <= 8; }
  bool windows() const {
    return header_size == 40 || header_size == 52 || header_size == 56 ||
           header_size == 108 || header_size == 124;
  }
  bool bitfields() const {
    return compression == Compression::kBitfields ||
           compression == Compression::kAlphaBitfields;
  }
  // The masks that a reader must use, at 16 to 32 bits.
  Masks MasksInEffect() const;
};

struct Bitmap {
  Form form = {};
  uint32_t width = 0;
  uint32_t height = 0;
  // Each pixel's index or whole stored value, top row first.
  std::vector<uint64_t> samples = {};
  std::vector<Colour> palette = {};
  int32_t x_resolution = 0;
  int32_t y_resolution = 0;

  // Stored in place of the encoded samples: commands from an RleWriter or a
  // HuffmanWriter, or a JPEG or PNG stream.
  std::optional<Bytes> data = std::nullopt;
  Bytes gap = {};      // Before the pixels.
  Bytes profile = {};  // After the pixels; needs a 124-byte header.
  bool profile_linked = false;
  Bytes trailer = {};  // After all else.

  // Mistakes of real programs. The sizes in the headers count what is really
  // there.
  std::optional<size_t> stride = std::nullopt;  // Of uncompressed rows.
  uint8_t row_filler = 0;                       // After each such row's pixels.
  bool rle_padding_inverted = false;  // As Java's ImageIO writes RLE4.
  bool masks_left_out = false;        // After a 40-byte header.
  bool masks_repeated = false;        // After a longer one.

  uint64_t& at(uint32_t x, uint32_t y) {
    return samples[size_t{y} * width + x];
  }
  // The samples of the nth row in the file.
  std::vector<uint64_t> StoredRow(uint32_t n) const;
};

// An OS/2 icon or pointer.
struct Icon {
  Container container = Container::kIcon;
  // One bit, twice the height. As rows are stored bottom-up, the top half of
  // the samples is AND and the bottom half XOR.
  Bitmap mask = {};
  std::optional<Bitmap> colour = std::nullopt;

  uint64_t& and_bit(uint32_t x, uint32_t y) { return mask.at(x, y); }
  uint64_t& xor_bit(uint32_t x, uint32_t y) {
    return mask.at(x, y + mask.height / 2);
  }
};

using Member = std::variant<Bitmap, Icon>;

// Stores direct colour exactly: in 24 bits, or in 32 if it has alpha.
Bitmap Store(const Picture& picture);

// The picture that a reader must see. It comes from the samples, not `data`.
Picture Shown(const Bitmap& bitmap, bool spare_alpha = false);
Picture Shown(const Icon& icon);
Picture Shown(const Member& member);
// For an array, the picture of the member that is chosen by default.
Picture Shown(const std::vector<Member>& array);

}  // namespace bmpsan::test

#endif  // BMPSAN_TESTS_SUPPORT_BITMAP_H_

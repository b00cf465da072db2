// A decoded picture, and the canonical file for it.

#ifndef BMPSAN_TESTS_SUPPORT_PICTURE_H_
#define BMPSAN_TESTS_SUPPORT_PICTURE_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace bmpsan::test {

using Bytes = std::vector<uint8_t>;

inline Bytes ToBytes(std::string_view text) {
  return {text.begin(), text.end()};
}

// An ICC profile for RGB that has no tags, and then `rest`. That is enough
// for the library to give it to a ProfileConverter.
inline Bytes RgbProfile(std::string_view rest = "") {
  std::string text(132, '\0');
  text.replace(12, 12, "mntrRGB XYZ ").replace(36, 4, "acsp");
  return ToBytes(text.append(rest));
}

// Appends the low `size` bytes of `value`, least significant first.
void AppendInteger(Bytes& bytes, uint64_t value, size_t size);

// Appends values of `bits` each, leftmost in the high bits where several share
// a byte, and fills the last byte with zeros.
void AppendPacked(Bytes& bytes, const std::vector<uint64_t>& values,
                  uint32_t bits);

// The length of an uncompressed row, with its padding.
constexpr size_t Stride(uint32_t width, uint32_t bits) {
  return static_cast<size_t>((uint64_t{width} * bits + 31) / 32 * 4);
}

struct Colour {
  uint8_t red = 0;
  uint8_t green = 0;
  uint8_t blue = 0;
  uint8_t alpha = 255;

  friend bool operator==(const Colour&, const Colour&) = default;
};

inline constexpr Colour kBlack = {0, 0, 0, 255};
inline constexpr Colour kWhite = {255, 255, 255, 255};
inline constexpr Colour kTransparent = {0, 0, 0, 0};

// An opaque colour from 0xRRGGBB, and back.
constexpr Colour Rgb(uint64_t rgb) {
  return {static_cast<uint8_t>(rgb >> 16), static_cast<uint8_t>(rgb >> 8),
          static_cast<uint8_t>(rgb), 255};
}
constexpr uint32_t ToRgb(Colour colour) {
  return uint32_t{colour.red} << 16 | uint32_t{colour.green} << 8 | colour.blue;
}

// 2^bits greys, evenly spaced from black to white.
std::vector<Colour> GreyRamp(uint32_t bits);

// All that the output may depend on.
struct Picture {
  uint32_t width = 0;
  uint32_t height = 0;
  std::vector<Colour> pixels = {};  // Top row first.
  uint32_t index_bits = 0;          // The source's depth; 0 for direct colour.
  int32_t x_resolution = 0;
  int32_t y_resolution = 0;
  // Its alpha is not declared, so the colours under it count too.
  bool has_fourth_byte = false;

  Colour& at(uint32_t x, uint32_t y) { return pixels[size_t{y} * width + x]; }
  Colour at(uint32_t x, uint32_t y) const {
    return pixels[size_t{y} * width + x];
  }
};

// Opaque, if its alpha is a fourth byte.
Picture WithoutFourthByte(Picture picture);

// What Decode must give.
Bytes ToRgba(const Picture& picture);

// What Sanitize must write without defusing. This is the oracle: it is plain
// and slow, and shares no code with the library.
Bytes CanonicalFile(const Picture& picture);

}  // namespace bmpsan::test

#endif  // BMPSAN_TESTS_SUPPORT_PICTURE_H_

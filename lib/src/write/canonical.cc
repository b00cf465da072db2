#include "write/canonical.h"

#include <bit>
#include <cstring>

namespace bmpsan {
namespace {

// Appends little-endian numbers.
class Pen {
 public:
  explicit Pen(MutableBytes room) : room_(room) {}

  template <size_t kWidth = 4>
  void Put(uint64_t value) {
    std::array<uint8_t, kWidth> bytes;
    for (size_t i = 0; i < kWidth; ++i) {
      bytes[i] = static_cast<uint8_t>(value >> (8 * i));
    }
    std::memcpy(room_.first(kWidth).data(), bytes.data(), kWidth);
    room_.remove_prefix(kWidth);
  }

  void PutAll(absl::Span<const uint32_t> values) {
    if constexpr (std::endian::native == std::endian::little) {
      const size_t size = 4 * values.size();
      std::memcpy(room_.first(size).data(), values.data(), size);
      room_.remove_prefix(size);
    } else {
      for (const uint32_t value : values) Put(value);
    }
  }

 private:
  MutableBytes room_;
};

}  // namespace

Preamble::Preamble(const Form& form) : size_(PreambleSize(form.format)) {
  Pen pen(absl::MakeSpan(bytes_));
  const RowFormat format = form.format;
  const bool has_alpha = format.depth == 32;

  pen.Put<2>('B' | 'M' << 8);
  pen.Put(CanonicalSize(format, form.height));
  pen.Put(0);  // Reserved.
  pen.Put(PreambleSize(format));

  pen.Put(InfoHeaderSize(format));
  pen.Put(format.width);
  pen.Put(form.height);
  pen.Put<2>(1);  // Planes.
  pen.Put<2>(format.depth);
  pen.Put(has_alpha ? 3 : 0);  // BI_BITFIELDS or BI_RGB.
  pen.Put(form.states_image_size ? RowsSize(format, form.height) : 0);
  pen.Put(form.resolution.x);
  pen.Put(form.resolution.y);
  pen.Put(PaletteEntries(format));
  pen.Put(0);  // Important colours.

  if (has_alpha) {
    pen.PutAll({0xFF0000, 0xFF00, 0xFF, 0xFF000000});  // The masks.
    pen.Put(0x73524742);                               // "sRGB"
    for (int i = 0; i < 12; ++i) pen.Put(0);           // Endpoints and gammas.
    pen.Put(4);                                        // Perceptual intent.
    for (int i = 0; i < 3; ++i) pen.Put(0);            // No profile; reserved.
  }
  pen.PutAll(absl::MakeSpan(form.palette).first(PaletteEntries(format)));
}

}  // namespace bmpsan

#include "write/canonical.h"

#include <cstring>

namespace bmpsan {
namespace {

// Alpha is written under the 124-byte header, the only one under which nearly
// every decoder reads it.
uint32_t InfoHeaderSize(RowFormat format) {
  return format.depth == 32 ? 124 : 40;
}

uint32_t PaletteEntries(RowFormat format) {
  return format.indexed() ? 1U << format.depth : 0;
}

uint32_t PreambleSize(RowFormat format) {
  return 14 + InfoHeaderSize(format) + 4 * PaletteEntries(format);
}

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
    Pen part(room_.first(4 * values.size()));
    for (const uint32_t value : values) part.Put(value);
    room_.remove_prefix(4 * values.size());
  }

 private:
  MutableBytes room_;
};

}  // namespace

uint64_t CanonicalSize(RowFormat format, uint32_t height) {
  return CheckedAdd(PreambleSize(format),
                    CheckedMul(RowStride(format.width, format.depth), height));
}

Preamble::Preamble(const Form& form) : size_(PreambleSize(form.format)) {
  Pen pen(absl::MakeSpan(bytes_));
  const RowFormat format = form.format;
  const bool has_alpha = format.depth == 32;
  const uint64_t file_size = CanonicalSize(format, form.height);

  pen.Put<2>('B' | 'M' << 8);
  pen.Put(file_size);
  pen.Put(0);  // Reserved.
  pen.Put(PreambleSize(format));

  pen.Put(InfoHeaderSize(format));
  pen.Put(format.width);
  pen.Put(form.height);
  pen.Put<2>(1);  // Planes.
  pen.Put<2>(format.depth);
  pen.Put(has_alpha ? 3 : 0);  // BI_BITFIELDS or BI_RGB.
  pen.Put(file_size - PreambleSize(format));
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

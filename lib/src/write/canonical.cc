#include "write/canonical.h"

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

}  // namespace

uint64_t CanonicalSize(RowFormat format, uint32_t height) {
  return CheckedAdd(PreambleSize(format),
                    CheckedMul(RowStride(format.width, format.depth), height));
}

void Preamble::Put(uint64_t value, size_t width) {
  for (size_t i = 0; i < width; ++i) {
    bytes_[size_ + i] = static_cast<uint8_t>(value >> (8 * i));
  }
  size_ += width;
}

Preamble::Preamble(const Form& form) {
  const RowFormat format = form.format;
  const bool has_alpha = format.depth == 32;
  const uint64_t file_size = CanonicalSize(format, form.height);

  Put('B' | 'M' << 8, 2);
  Put(file_size);
  Put(0);  // Reserved.
  Put(PreambleSize(format));

  Put(InfoHeaderSize(format));
  Put(format.width);
  Put(form.height);
  Put(1, 2);  // Planes.
  Put(format.depth, 2);
  Put(has_alpha ? 3 : 0);  // BI_BITFIELDS or BI_RGB.
  Put(file_size - PreambleSize(format));
  Put(form.resolution.x);
  Put(form.resolution.y);
  Put(PaletteEntries(format));
  Put(0);  // Important colours.

  if (has_alpha) {
    for (const uint32_t mask : {0xFF0000U, 0xFF00U, 0xFFU, 0xFF000000U})
      Put(mask);
    Put(0x73524742);                      // "sRGB"
    for (int i = 0; i < 12; ++i) Put(0);  // Endpoints and gammas.
    Put(4);                               // Perceptual intent.
    for (int i = 0; i < 3; ++i) Put(0);   // No profile; reserved.
  }
  for (uint32_t i = 0; i < PaletteEntries(format); ++i) Put(form.palette[i]);
}

}  // namespace bmpsan

#include "write/census.h"

namespace bmpsan {
namespace {

constexpr uint32_t kAlphaBits = 0xFF000000;

}  // namespace

void Census::Add(const Band& band) {
  if (settled_) return;
  depth_ = band.format.depth;
  if (band.format.indexed()) {
    for (uint32_t y = 0; y < band.rows; ++y)
      AddIndexes(band.Row(y), band.format);
    settled_ = used_.count() == size_t{1} << depth_;
  } else if (depth_ == 32) {
    const PixelBits bits = BestKernels().fold_pixels(band.bytes);
    bits_.all &= bits.all;
    bits_.any |= bits.any;
    settled_ = alpha() == Alpha::kUsed && (bits_.any & kAlphaBits) != 0;
  } else {
    settled_ = true;
  }
}

// A byte value is taken apart only the first time that it is seen.
void Census::AddIndexes(Bytes row, RowFormat format) {
  const size_t per_byte = 8 / format.depth;
  Bytes whole = row.first(format.width / per_byte);
  for (size_t x = whole.size() * per_byte; x < format.width; ++x) {
    used_[IndexAt(row, x, format.depth)] = true;
  }
  const Kernels& kernels = BestKernels();
  while (true) {
    whole.remove_prefix(kernels.find_outside(seen_bytes_, whole));
    if (whole.empty()) return;
    seen_bytes_.insert(whole.front());
    for (size_t x = 0; x < per_byte; ++x) {
      used_[IndexAt(whole, x, format.depth)] = true;
    }
  }
}

Census::Alpha Census::alpha() const {
  if ((bits_.all & kAlphaBits) == kAlphaBits) return Alpha::kOpaque;
  const bool hides_colours = (bits_.any & kAlphaBits) == 0 && bits_.any != 0;
  return hides_colours ? Alpha::kAllZero : Alpha::kUsed;
}

}  // namespace bmpsan

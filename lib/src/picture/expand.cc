#include "picture/expand.h"

#include "bytes/byte_writer.h"
#include "bytes/reader.h"
#include "simd/kernels.h"

namespace bmpsan {
namespace {

// How many bits of a row one lookup takes, and how many pixels it gives.
template <uint32_t kDepth>
constexpr uint32_t kBitsPerLookup = kDepth == 1 ? 4 : 8;
template <uint32_t kDepth>
constexpr size_t kPixelsPerLookup = kBitsPerLookup<kDepth> / kDepth;
// Four bytes a pixel are quicker to copy than three, so all entries have room
// for that many. The next lookup writes over what is too much.
template <uint32_t kDepth>
constexpr size_t kEntrySize = 4 * kPixelsPerLookup<kDepth>;

}  // namespace

RowExpander::RowExpander(RowFormat format, const Palette& palette,
                         Channels channels)
    : depth_(format.depth), channels_(channels) {
  const bool bgr = channels == Channels::kBgr;
  if (depth_ == 1) bgr ? Prepare<1, 3>(palette) : Prepare<1, 4>(palette);
  if (depth_ == 4) bgr ? Prepare<4, 3>(palette) : Prepare<4, 4>(palette);
  if (depth_ == 8) bgr ? Prepare<8, 3>(palette) : Prepare<8, 4>(palette);
}

template <uint32_t kDepth, size_t kPixelSize>
void RowExpander::Prepare(const Palette& palette) {
  look_up_ = &RowExpander::LookUp<kDepth, kPixelSize>;
  std::array<uint32_t, 1U << kDepth> pixels;
  for (size_t index = 0; index < pixels.size(); ++index) {
    const Colour colour = palette[index];
    const Colour swapped =
        (colour & 0xFF) << 16 | (colour & 0xFF00) | colour >> 16;
    pixels[index] =
        0xFF000000 | (channels_ == Channels::kRgba ? swapped : colour);
  }
  constexpr size_t kCount = kPixelsPerLookup<kDepth>;
  for (size_t value = 0; value < 1U << kBitsPerLookup<kDepth>; ++value) {
    std::array<uint8_t, kEntrySize<kDepth>> entry = {};
    for (size_t x = 0; x < kCount; ++x) {
      const size_t index = (value >> (kCount - 1 - x) * kDepth) % pixels.size();
      ByteWriter(Span(entry).subspan(x * kPixelSize)).Put(pixels[index]);
    }
    CopyBytes(entry, Span(table_).subspan(value * entry.size()));
  }
}

template <uint32_t kDepth, size_t kPixelSize>
void RowExpander::LookUp(Bytes row, MutableBytes out) const {
  constexpr size_t kPerByte = 8 / kBitsPerLookup<kDepth>;
  constexpr size_t kStep = kPixelsPerLookup<kDepth> * kPixelSize;
  const auto entry = [table = Bytes(table_)](uint8_t byte, size_t lookup) {
    size_t value = byte;
    if (kPerByte == 2) value = lookup % 2 == 0 ? value >> 4 : value & 15;
    return table.subspan(value * kEntrySize<kDepth>, kEntrySize<kDepth>);
  };
  // Many lookups at a time, so that one bounds check serves them all.
  constexpr size_t kLookups = 16;
  constexpr size_t kReach = (kLookups - 1) * kStep + kEntrySize<kDepth>;
  while (row.size() >= kLookups / kPerByte && out.size() >= kReach) {
    uint32_t four = 0;  // Loads limit this loop, so each takes four bytes.
#pragma GCC unroll 16
    for (size_t i = 0; i < kLookups; ++i) {
      const size_t at = i / kPerByte;
      if (i % (4 * kPerByte) == 0) four = Reader(row).NumberAt<4>(at);
      CopyBytes(entry(static_cast<uint8_t>(four >> at % 4 * 8), i),
                out.first(kReach).subspan(i * kStep));
    }
    row.remove_prefix(kLookups / kPerByte);
    out.remove_prefix(kLookups * kStep);
  }
  size_t i = 0;
  for (; out.size() >= kStep; out.remove_prefix(kStep), ++i) {
    CopyBytes(entry(row[i / kPerByte], i).first(kStep), out);
  }
  if (out.empty()) return;
  CopyBytes(entry(row[i / kPerByte], i).first(out.size()), out);
}

void RowExpander::Expand(Bytes row, MutableBytes out) const {
  if (look_up_ != nullptr) return (this->*look_up_)(row, out);
  BestKernels().to_four_bytes(depth_ / 8, channels_ == Channels::kRgba, row,
                              out);
}

void SwapRedAndBlue(Bytes in, MutableBytes out) {
  BestKernels().to_four_bytes(4, /*swap=*/true, in, out);
}

}  // namespace bmpsan

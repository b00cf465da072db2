#ifndef BMPSAN_DECODE_RLE_CANVAS_H_
#define BMPSAN_DECODE_RLE_CANVAS_H_

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>

#include "bytes/reader.h"
#include "bytes/saturating.h"
#include "bytes/span.h"
#include "parse/rle_command.h"
#include "picture/picture.h"

namespace bmpsan {

// One row that RLE commands are painted on, with whole bytes for each pixel.
//
// Most runs are short, and a loop over their pixels would be mispredicted every
// time. So runs are painted in whole chunks, which overwrite pixels that are
// still unset, or into slack after the row.
template <uint32_t kDepth>
class RleCanvas {
 public:
  static constexpr size_t kPixelSize = kDepth == 24 ? 3 : 1;

  explicit RleCanvas(uint32_t width)
      : width_(width), bytes_(buffer_.Get(width_ * kPixelSize + kChunk)) {}

  void Clear() { ClearBytes(bytes_); }

  // May run one unset pixel past the row, to fill a byte of RLE4.
  Bytes Pixels(size_t x, size_t count) const {
    return bytes_.subspan(x * kPixelSize, count * kPixelSize);
  }

  // Paints what fits of any run, and returns that.
  Bytes Paint(const RawRleCommand& command, uint64_t x) {
    if (x >= width_) return {};
    const size_t count =
        std::min<size_t>(command.count, width_ - ClampToSize(x));
    const MutableBytes run =
        bytes_.subspan(ClampToSize(x) * kPixelSize, count * kPixelSize);
    const Bytes operand = command.operand.bytes();
    const bool repeats = command.kind == RleCommand::Kind::kRepeat;
    if (kDepth != 4 && !repeats) {
      CopyBytes(operand.first(run.size()), run);
      return run;
    }
    for (size_t i = 0; i < run.size(); ++i) {
      run[i] = kDepth == 4 ? IndexAt(operand, repeats ? i % 2 : i, 4)
                           : operand[i % kPixelSize];
    }
    return run;
  }

  // Takes from `bytes` the runs that are whole, fit the row and have no fault,
  // paints them from `x` on, and returns the column after them. Stops at any
  // other command, which is left to the validator. With `leave_odd_end`, so is
  // an odd literal that ends the row.
  size_t PaintPlainRuns(Reader& bytes, size_t x, bool leave_odd_end) {
    static_assert(kPixelSize == 1);
    // Local copies stay in registers, since no store to the row can alias them.
    const size_t width = width_;
    const MutableBytes row = bytes_;
    const size_t odd_mask = kDepth == 4 && leave_odd_end ? 1 : 0;
    Reader rest = bytes;
    while (rest.size() >= 2) {
      Reader next = rest;
      size_t count = next.U8();
      const uint8_t second = next.U8();
      if (count > 0) {
        if (count > width - x) break;
        Repeat(second, count, row.subspan(x));
      } else {
        count = second;
        if (count < 3 || count + (count & odd_mask) > width - x) break;
        const size_t size = kDepth == 4 ? (count + 1) / 2 : count;
        if (next.size() <= size) break;
        const Reader pixels = next;
        // A pad byte that is set is a fault. Half of all literals have
        // one, so a branch on that would be mispredicted: the last byte is
        // always read.
        next.Take(size - 1 + size % 2);
        const uint8_t pad_if_odd = next.U8();
        if (pad_if_odd * (size % 2) != 0) break;
        Copy(pixels, count, row.subspan(x));
      }
      x += count;
      rest = next;
    }
    ClearBytes(row.subspan(x, kChunk));
    bytes = rest;
    return x;
  }

 private:
  static constexpr size_t kChunk = 16;
  using Chunk = std::array<uint8_t, kChunk>;

  static void Repeat(uint8_t value, size_t count, MutableBytes out) {
    Chunk chunk;
    if constexpr (kDepth == 4) {
      const std::array<uint8_t, 2> pair = {static_cast<uint8_t>(value >> 4),
                                           static_cast<uint8_t>(value & 15)};
      std::array<uint16_t, kChunk / 2> pairs;
      pairs.fill(std::bit_cast<uint16_t>(pair));
      chunk = std::bit_cast<Chunk>(pairs);
    } else {
      chunk.fill(value);
    }
    size_t done = 0;
    do {
      CopyBytes(chunk, out.subspan(done));
    } while ((done += kChunk) < count);
  }

  static void Copy(Reader pixels, size_t count, MutableBytes out) {
    size_t done = 0;
    do {
      Chunk chunk;
      if constexpr (kDepth == 4) {
        const auto pairs = pixels.TakeArray<kChunk / 2>();
        for (size_t i = 0; i < pairs.size(); ++i) {
          chunk[2 * i] = pairs[i] >> 4;
          chunk[2 * i + 1] = pairs[i] & 15;
        }
      } else {
        chunk = pixels.TakeArray<kChunk>();
      }
      CopyBytes(chunk, out.subspan(done));
    } while ((done += kChunk) < count);
  }

  size_t width_;
  Buffer buffer_;
  MutableBytes bytes_;
};

}  // namespace bmpsan

#endif  // BMPSAN_DECODE_RLE_CANVAS_H_

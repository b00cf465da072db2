#include "parse/evidence.h"

#include <algorithm>

#include "parse/layout.h"
#include "parse/rle_command.h"
#include "picture/picture.h"

namespace bmpsan {
namespace {

bool RangeIsZero(Window& window, uint64_t from, uint64_t to) {
  const Input& input = window.input();
  for (; from < to && input.CheckCancelled().ok(); from += input.band_size()) {
    const size_t length = std::min(ClampToSize(to - from), input.band_size());
    if (!window.View(from, length).AllZero()) return false;
  }
  return true;
}

// Among the first `count` pixels, as far as `pixels` has them.
bool HasIndex(Reader pixels, size_t count, uint32_t depth, IndexRange range) {
  count = std::min(count, pixels.size() * 8 / depth);
  for (size_t x = 0; x < count; ++x) {
    const uint8_t index = IndexAt(pixels.bytes(), x, depth);
    if (index >= range.first && index < range.end) return true;
  }
  return false;
}

bool RowsUseIndex(Window& window, const ImageInfo& image, uint64_t start,
                  IndexRange range) {
  const RowFormat format = {image.width, image.bits_per_pixel};
  for (uint64_t y = 0; y < image.height; ++y) {
    const Reader row = window.View(start + y * format.stride(), format.bytes());
    if (HasIndex(row, format.width, format.depth, range)) return true;
  }
  return false;
}

bool CommandsUseIndex(Window& window, uint32_t depth, uint64_t start,
                      IndexRange range) {
  const Input& input = window.input();
  while (start < input.size() && input.status().ok()) {
    Reader bytes = window.View(start, kLongestRleCommand);
    const RawRleCommand command = TakeRleCommand(bytes, depth);
    if (command.kind == RleCommand::Kind::kEndOfBitmap) break;
    if (HasIndex(command.operand, command.count, depth, range)) return true;
    start = command.range.end();
  }
  return false;
}

}  // namespace

bool IsZero(Input& input, ByteRange range) {
  Window window(input);
  return RangeIsZero(window, range.offset, range.end());
}

bool PaddingIsZero(Input& input, ByteRange data, uint64_t row_bytes,
                   uint64_t stride) {
  Window window(input, input.band_size());
  for (uint64_t row = data.offset; row < data.end(); row += stride) {
    if (!RangeIsZero(window, row + row_bytes,
                     std::min(row + stride, data.end()))) {
      return false;
    }
  }
  return true;
}

bool UsesIndex(Input& input, const ImageInfo& image, uint64_t start,
               IndexRange range) {
  Window window(input, std::max(input.band_size(), 2 * kLongestRleCommand));
  if (IsRle(image.compression)) {
    return CommandsUseIndex(window, image.bits_per_pixel, start, range);
  }
  return IsUncompressed(image.compression) &&
         RowsUseIndex(window, image, start, range);
}

bool LooksLikePalette(Window& window, const PaletteTable& table) {
  if (table.entry_size != 4) return true;
  Reader entries =
      window.View(table.offset, size_t{4} * std::min(table.entries, 256U));
  const uint8_t first = entries.TakeArray<4>().back();
  while (!entries.empty()) {
    if (entries.TakeArray<4>().back() != first) return false;
  }
  return true;
}

bool LooksLikeProfile(Window& window, ByteRange range) {
  constexpr uint64_t kSignatureAt = 36;
  return range.length >= kSignatureAt + 4 &&
         AsText(window.View(range.offset + kSignatureAt, 4).bytes()) == "acsp";
}

}  // namespace bmpsan

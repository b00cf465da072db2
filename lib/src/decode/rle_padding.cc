#include "decode/rle_padding.h"

namespace bmpsan {
namespace {

// Stops at the first command that is out of place. Every other one paints a
// pixel or ends a row, so this takes no longer than decoding the picture.
bool FillsEveryRow(const Bitmap& bitmap, Input& input, RlePadding padding) {
  using Kind = RleCommand::Kind;
  const uint64_t width = bitmap.image.width;
  const uint64_t height = bitmap.image.height;
  Window window(input, 8 * kLongestRleCommand);
  uint64_t position = bitmap.pixels.offset;
  for (uint64_t x = 0, y = 0;;) {
    const Reader start = window.ViewAtLeast(position, kLongestRleCommand);
    Reader bytes = start;
    RawRleCommand command = TakeRleCommand(bytes, 4);
    if (padding == RlePadding::kInverted &&
        IsOddLiteralAtEndOfRow(command, x, width)) {
      bytes = start;
      command = TakeRleCommand(bytes, 4, padding);
      if (command.pad != 0) return false;
    }
    position = command.range.end();
    if (command.cut_short || command.kind == Kind::kDelta) return false;
    if (command.kind == Kind::kEndOfBitmap) {
      return position == bitmap.pixels.end() &&
             (y == height || (y + 1 == height && x == width));
    }
    if (y == height) return false;
    if (command.kind == Kind::kEndOfRow) {
      if (x != width) return false;
      x = 0;
      ++y;
    }
    x += command.count;
    if (x > width) return false;
  }
}

}  // namespace

bool PadBytesAreInverted(const Bitmap& bitmap, Input& input) {
  // A sound file fails the first test just after its first such literal.
  return FillsEveryRow(bitmap, input, RlePadding::kInverted) &&
         !FillsEveryRow(bitmap, input, RlePadding::kUsual);
}

}  // namespace bmpsan

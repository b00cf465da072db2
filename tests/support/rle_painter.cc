#include "support/rle_painter.h"

#include <algorithm>
#include <optional>

namespace bmpsan::test {
namespace {

using RleBytes = absl::Span<const uint8_t>;
using RleKind = RleCommand::Kind;

uint32_t SampleAt(RleBytes bytes, size_t i, uint32_t bits) {
  if (bits == 4) {
    return i % 2 == 0 ? bytes.at(i / 2) / 16U : bytes.at(i / 2) % 16U;
  }
  if (bits == 8) return bytes.at(i);
  return uint32_t{bytes.at(3 * i + 2)} << 16 |
         uint32_t{bytes.at(3 * i + 1)} << 8 | bytes.at(3 * i);
}

// Of the commands that the file cuts short, only a literal with a whole pixel
// counts.
std::optional<RleCommand> FirstCommand(RleBytes bytes, uint32_t bits) {
  if (bytes.size() < 2) return std::nullopt;
  if (bytes[0] != 0) {
    const uint32_t length = bits == 24 ? 4 : 2;
    if (bytes.size() < length) return std::nullopt;
    return RleCommand{
        .kind = RleKind::kRepeat,
        .length = length,
        .count = bytes[0],
        .value = SampleAt(bytes.subspan(1), 0, std::max(bits, 8U))};
  }
  if (bytes[1] == 0) return RleCommand{.kind = RleKind::kEndOfRow, .length = 2};
  if (bytes[1] == 1) {
    return RleCommand{.kind = RleKind::kEndOfBitmap, .length = 2};
  }
  if (bytes[1] == 2) {
    if (bytes.size() < 4) return std::nullopt;
    return RleCommand{
        .kind = RleKind::kDelta, .length = 4, .dx = bytes[2], .dy = bytes[3]};
  }
  const uint32_t words = (bytes[1] * bits + 15) / 16;
  const auto length =
      static_cast<uint32_t>(std::min<size_t>(2 + 2 * words, bytes.size()));
  const uint32_t count = std::min<uint32_t>(bytes[1], (length - 2) * 8 / bits);
  if (count == 0) return std::nullopt;
  return RleCommand{
      .kind = RleKind::kLiteral, .length = length, .count = count};
}

void PaintPixel(RlePainting& painting, const ImageInfo& image,
                uint32_t sample) {
  const uint64_t x = painting.x++;
  const uint64_t y = painting.y;
  if (x >= image.width || y >= image.height) return;
  const uint64_t row = image.top_down ? y : image.height - 1 - y;
  painting.samples[static_cast<size_t>(row * image.width + x)] = sample;
  ++painting.painted;
}

}  // namespace

RlePainting PaintRle(RleBytes file, size_t offset, const ImageInfo& image) {
  const uint32_t bits = image.bits_per_pixel;
  const size_t period = bits == 4 ? 2 : 1;
  RlePainting painting;
  painting.samples.resize(size_t{image.width} * image.height);
  while (auto command = FirstCommand(file.subspan(offset), bits)) {
    const RleBytes bytes = file.subspan(offset, command->length);
    command->offset = offset;
    command->x = painting.x;
    command->y = painting.y;
    painting.commands.push_back(*command);
    offset += command->length;

    if (command->kind == RleKind::kEndOfBitmap) break;
    if (command->kind == RleKind::kEndOfRow) {
      painting.x = 0;
      ++painting.y;
    }
    painting.x += command->dx;
    painting.y += command->dy;
    for (size_t i = 0; i < command->count; ++i) {
      PaintPixel(painting, image,
                 command->kind == RleKind::kRepeat
                     ? SampleAt(bytes.subspan(1), i % period, bits)
                     : SampleAt(bytes.subspan(2), i, bits));
    }
  }
  return painting;
}

}  // namespace bmpsan::test

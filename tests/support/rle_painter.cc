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

RlePainting Paint(RleBytes file, size_t offset, const ImageInfo& image,
                  bool invert_padding) {
  const uint32_t bits = image.bits_per_pixel;
  const size_t period = bits == 4 ? 2 : 1;
  RlePainting painting;
  painting.padding_inverted = invert_padding;
  painting.samples.resize(size_t{image.width} * image.height);
  while (auto command = FirstCommand(file.subspan(offset), bits)) {
    if (invert_padding && command->kind == RleKind::kLiteral &&
        command->count % 2 == 1 && painting.x + command->count == image.width) {
      const uint32_t size = (command->count + 1) / 2;
      command->length = 2 + size + (size % 2 == 0 ? 1 : 0);
      if (offset + command->length >= file.size()) break;
      if (size % 2 == 0 && file[offset + 2 + size] != 0) break;
    }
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

// Whether each pixel is painted, no command does anything else, and the end
// marker is the end of the file.
bool IsExact(const RlePainting& painting, RleBytes file,
             const ImageInfo& image) {
  const auto is_needless = [&](const RleCommand& command) {
    return command.kind == RleKind::kDelta ||
           command.x + command.count > image.width ||
           (command.y >= image.height && command.kind != RleKind::kEndOfBitmap);
  };
  return painting.painted == painting.samples.size() &&
         std::ranges::none_of(painting.commands, is_needless) &&
         painting.commands.back().kind == RleKind::kEndOfBitmap &&
         painting.commands.back().offset + 2 == file.size();
}

}  // namespace

RlePainting PaintRle(RleBytes file, size_t offset, const ImageInfo& image) {
  RlePainting usual = Paint(file, offset, image, /*invert_padding=*/false);
  if (image.bits_per_pixel != 4 || IsExact(usual, file, image)) return usual;
  RlePainting inverted = Paint(file, offset, image, /*invert_padding=*/true);
  return IsExact(inverted, file, image) ? inverted : usual;
}

}  // namespace bmpsan::test

// Splits RLE4, RLE8 and RLE24 data into commands, and validates none of them.

#ifndef BMPSAN_PARSE_RLE_COMMAND_H_
#define BMPSAN_PARSE_RLE_COMMAND_H_

#include <cstddef>
#include <cstdint>

#include "bmpsan/inspect.h"
#include "bytes/reader.h"
#include "bytes/saturating.h"
#include "report/findings.h"

namespace bmpsan {

// A literal of 255 pixels of 3 bytes, with its escape and its pad byte.
inline constexpr size_t kLongestRleCommand = 2 + 255 * 3 + 1;

struct RawRleCommand {
  RleCommand::Kind kind = RleCommand::Kind::kRepeat;
  ByteRange range;
  uint32_t count = 0;  // Of the pixels that are there.
  Reader operand;      // A repeat's value, a literal's pixels, or dx and dy.
  uint8_t pad = 0;
  bool cut_short = false;
};

// A literal has a pad byte if its pixels take an odd number of bytes. Inverted,
// it has one if they take an even number.
enum class RlePadding : uint8_t { kUsual, kInverted };

// `bytes` hold a whole command, unless the file ends first.
inline RawRleCommand TakeRleCommand(Reader& bytes, uint32_t depth,
                                    RlePadding padding = RlePadding::kUsual) {
  using Kind = RleCommand::Kind;
  RawRleCommand command;
  const uint64_t start = bytes.offset();
  const auto take_operand = [&](size_t size) {
    command.operand = bytes.Take(size);
    command.cut_short = command.operand.size() < size;
  };

  if (bytes.size() < 2) {
    take_operand(2);
  } else if (const uint8_t count = bytes.U8(); count > 0) {
    take_operand(depth == 24 ? 3 : 1);
    command.count = command.cut_short ? 0 : count;
  } else if (const uint8_t escape = bytes.U8(); escape < 2) {
    command.kind = escape == 0 ? Kind::kEndOfRow : Kind::kEndOfBitmap;
  } else if (escape == 2) {
    command.kind = Kind::kDelta;
    take_operand(2);
  } else {
    command.kind = Kind::kLiteral;
    const size_t size = ClampToSize(RowBytes(escape, depth));
    take_operand(size);
    command.count =
        command.cut_short
            ? static_cast<uint32_t>(command.operand.size() * 8 / depth)
            : escape;
    if ((size % 2 != 0) == (padding == RlePadding::kUsual)) {
      command.pad = bytes.U8();
    }
  }
  command.range = {start, bytes.offset() - start};
  return command;
}

}  // namespace bmpsan

#endif  // BMPSAN_PARSE_RLE_COMMAND_H_

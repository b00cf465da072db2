#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>

#include "absl/strings/str_format.h"
#include "absl/strings/string_view.h"
#include "bmpsan/text.h"

namespace bmpsan {
namespace {

struct Character {
  uint32_t code_point;
  size_t length;
};

// The character that starts `text`, which is not empty. As RFC 3629 says,
// overlong forms, surrogates and values past U+10FFFF are not UTF-8.
std::optional<Character> FirstCharacter(absl::string_view text) {
  const auto lead = static_cast<uint8_t>(text.at(0));
  if (lead < 0x80) return Character{lead, 1};
  if (lead < 0xC0 || lead > 0xF4) return std::nullopt;
  const size_t length = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
  if (text.size() < length) return std::nullopt;

  uint32_t value = lead & (0x7FU >> length);
  for (const char c : text.substr(1, length - 1)) {
    const auto byte = static_cast<uint8_t>(c);
    if ((byte & 0xC0) != 0x80) return std::nullopt;
    value = value << 6 | (byte & 0x3FU);
  }
  const uint32_t least = length == 2 ? 0x80 : length == 3 ? 0x800 : 0x10000;
  const bool surrogate = value >= 0xD800 && value <= 0xDFFF;
  if (value < least || value > 0x10FFFF || surrogate) return std::nullopt;
  return Character{value, length};
}

// Characters beyond ASCII that act on a terminal, reorder a line, or hide in
// it. The joiners U+200C and U+200D are kept: scripts and emoji need them.
bool IsDeceptive(uint32_t code_point) {
  struct Interval {
    uint32_t first;
    uint32_t last;
  };
  static constexpr Interval kIntervals[] = {
      {0x80, 0x9F},        // C1 controls.
      {0x61C, 0x61C},      // Arabic letter mark.
      {0x200B, 0x200B},    // Zero-width space.
      {0x200E, 0x200F},    // Directional marks.
      {0x2028, 0x202E},    // Line separators, embeddings and overrides.
      {0x2060, 0x206F},    // Invisible operators and isolates.
      {0xFEFF, 0xFEFF},    // Byte order mark.
      {0xFFF9, 0xFFFB},    // Interlinear annotation.
      {0xE0000, 0xE007F},  // Tags.
  };
  return std::ranges::any_of(kIntervals, [&](const Interval& interval) {
    return code_point >= interval.first && code_point <= interval.last;
  });
}

}  // namespace

std::string EscapeText(absl::string_view bytes) {
  std::string text;
  text.reserve(bytes.size());
  while (!bytes.empty()) {
    const std::optional<Character> next = FirstCharacter(bytes);
    const size_t length = next ? next->length : 1;
    if (!next || next->code_point < 0x20 || next->code_point == 0x7F) {
      absl::StrAppendFormat(&text, "\\x%02x",
                            static_cast<uint8_t>(bytes.at(0)));
    } else if (next->code_point == '\\') {
      text += "\\\\";
    } else if (length > 1 && IsDeceptive(next->code_point)) {
      absl::StrAppendFormat(&text, "\\u{%x}", next->code_point);
    } else {
      text.append(bytes.data(), length);
    }
    bytes = bytes.substr(length);
  }
  return text;
}

}  // namespace bmpsan

#include "support/defusing.h"

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

namespace bmpsan::test {
namespace {

using namespace std::string_view_literals;

std::string_view TextOf(std::span<const uint8_t> bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

bool HasText(std::string_view text, std::string_view part) {
  return text.find(part) != text.npos;
}

bool IsOneOf(uint8_t value, std::string_view values) {
  return values.find(static_cast<char>(value)) != values.npos;
}

bool StartsWithMagicNumber(std::string_view text) {
  text = text.substr(0, 4);
  for (const std::string_view magic : {"Rar!"sv, "\xBC\xAF\x27\x1C"sv, "PDF-"sv,
                                       "PILE"sv, "PE\0\0"sv, "\177ELF"sv}) {
    if (text == magic) return true;
  }
  return text.size() == 4 && text.starts_with("PK") && text[2] >= 1 &&
         text[2] <= 8 && text[3] >= 1 && text[3] <= 8;
}

bool SpellsOpener(std::string_view text) {
  for (size_t at = 0; at + 1 < text.size(); ++at) {
    const auto lower = static_cast<char>(text[at + 1] | 0x20);
    if (text[at] == '<' && lower >= 'a' && lower <= 'z') return true;
  }
  return std::ranges::any_of(
      std::initializer_list<std::string_view>{"<?", "<%", "{{", "{%", "${",
                                              "#{"},
      [&](std::string_view pair) { return HasText(text, pair); });
}

// Clears the optional fields that spell something. Returns the banned values.
std::string DefuseHeaderOf(Bytes& file) {
  const std::string_view text = TextOf(file);
  if (SpellsOpener(text.substr(38, 8))) std::fill_n(&file[38], 8, 0);
  if (SpellsOpener(text.substr(34, 12))) std::fill_n(&file[34], 4, 0);
  std::string banned = "<{";
  if (SpellsOpener(text.substr(0, 34))) banned += ">;}";
  const std::string_view size = text.substr(2, 4);
  if (size.find_first_of("\"'`/") != size.npos || HasText(size, "--")) {
    banned += "\n\r\"'/`\xE2";
    const std::string_view header = text.substr(0, 46);
    if (HasText(header, "//") || HasText(header, "--")) banned += '\xA6';
  }
  return banned;
}

std::span<uint8_t> RowsOf(Bytes& file) {
  return std::span(file).subspan(file[10] + size_t{256} * file[11]);
}

// Returns whether any byte has changed.
bool DefuseRowsOf(Bytes& file, std::string_view banned) {
  const std::span<uint8_t> rows = RowsOf(file);
  bool changed = false;
  for (uint8_t& value : rows) {
    if (!IsOneOf(value, banned)) continue;
    value ^= 1;
    changed = true;
  }
  for (size_t at = 0; at < rows.size(); ++at) {
    if (!IsOneOf(rows[at], "PR\xBC\x7F") ||
        !StartsWithMagicNumber(TextOf(rows.subspan(at)))) {
      continue;
    }
    rows[at] ^= 1;
    changed = true;
  }
  return changed;
}

Picture WithColoursFlipped(Picture picture, std::string_view banned) {
  for (Colour& pixel : picture.pixels) {
    for (uint8_t* value :
         {&pixel.red, &pixel.green, &pixel.blue, &pixel.alpha}) {
      if (IsOneOf(*value, banned)) *value ^= 1;
    }
    if (picture.index_bits == 0) continue;
    if (pixel.blue == 'P' && pixel.green == 'E') pixel.blue ^= 1;
    if (pixel.green == 'P' && pixel.red == 'E') pixel.green ^= 1;
  }
  return picture;
}

// Moves the colours of a canonical 8-bit file to the indexes that are safe.
// False if there are too few.
bool SpreadIndexes(Bytes& file, std::string_view banned) {
  std::vector<uint8_t> safe;
  for (int index = 0; index < 256; ++index) {
    const auto value = static_cast<uint8_t>(index);
    if (!IsOneOf(value, banned) && !IsOneOf(value, "\x50\x52\x7F\xBC")) {
      safe.push_back(value);
    }
  }
  const size_t colours = size_t{1} + std::ranges::max(RowsOf(file));
  if (colours > safe.size()) return false;
  const Bytes palette(&file[54], &file[54 + 1024]);
  std::fill_n(&file[54], 1024, 0);
  for (size_t index = 0; index < colours; ++index) {
    std::copy_n(&palette[4 * index], 4, &file[54 + size_t{4} * safe[index]]);
  }
  for (uint8_t& index : RowsOf(file)) index = safe[index];
  return true;
}

}  // namespace

bool IsDefused(std::span<const uint8_t> bytes) {
  for (size_t at = 0; at < bytes.size(); ++at) {
    if (IsAlwaysBanned(bytes[at]) ||
        StartsWithMagicNumber(TextOf(bytes.subspan(at)))) {
      return false;
    }
  }
  return true;
}

Bytes DefusedFile(const Picture& source) {
  Picture picture = source;
  const bool is_opaque = std::ranges::all_of(
      source.pixels, [](Colour pixel) { return pixel.alpha == 255; });
  for (const uint32_t bits : {1U, 4U, 8U}) {
    if (!is_opaque || source.index_bits == 0 || source.index_bits > bits) {
      continue;
    }
    picture.index_bits = bits;
    Bytes file = CanonicalFile(picture);
    const std::string banned = DefuseHeaderOf(file);
    const Picture flipped = WithColoursFlipped(picture, banned);
    file = CanonicalFile(flipped);
    DefuseHeaderOf(file);
    const bool is_grey = std::ranges::all_of(flipped.pixels, [](Colour pixel) {
      return pixel.red == pixel.green && pixel.green == pixel.blue;
    });
    if (bits == 8 && !is_grey) {
      if (SpreadIndexes(file, banned)) return file;
    } else if (!DefuseRowsOf(file, banned) || bits == 8) {
      return file;
    }
  }
  picture.index_bits = 0;
  Bytes file = CanonicalFile(picture);
  DefuseRowsOf(file, DefuseHeaderOf(file));
  return file;
}

Picture DefusedMember(Picture picture) {
  picture.index_bits = 0;
  return WithColoursFlipped(picture, "<{");
}

}  // namespace bmpsan::test

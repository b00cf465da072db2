#include "png/preamble.h"

#include <algorithm>

#include "png/chunks.h"
#include "png/openers.h"
#include "report/policy.h"

namespace bmpsan::png {
namespace {

using enum ColourType;

// The forms that show the picture exactly, from the best to the worst. For any
// one of them, the CRC of IHDR spells an opener at about 1 size in 180.
std::vector<Form> ExactForms(const CanonicalHeader& header,
                             bool keeps_indexes) {
  const uint32_t least = header.format.depth;
  const bool is_indexed = header.format.indexed();
  const bool is_grey = is_indexed && header.palette == GreyRamp(least);
  const bool must_stay_indexed = is_indexed && keeps_indexes;
  std::vector<Form> forms;
  for (uint32_t depth = least; depth <= 8; depth *= 2) {
    // A deeper grey has other values, which would not be the indexes.
    const bool as_grey = is_grey && (depth == least || !must_stay_indexed);
    forms.push_back({as_grey ? kGrey : kPalette, depth});
    if (must_stay_indexed) forms.push_back({forms.back().type, depth, true});
  }
  if (must_stay_indexed) return forms;
  for (const bool interlaced : {false, true}) {
    for (const uint32_t depth : {8U, 16U}) {
      if (least < 32) forms.push_back({kRgb, depth, interlaced});
      forms.push_back({kRgba, depth, interlaced});
    }
  }
  return forms;
}

std::vector<uint8_t> HeaderData(Dimensions sides, Form form) {
  std::vector<uint8_t> data;
  Append(BigEndian(sides.width), data);
  Append(BigEndian(sides.height), data);
  Append({static_cast<uint8_t>(form.depth), static_cast<uint8_t>(form.type), 0,
          0, static_cast<uint8_t>(form.interlaced)},
         data);
  return data;
}

std::vector<uint8_t> PaletteData(Span<const Colour> colours) {
  std::vector<uint8_t> data;
  for (const Colour colour : colours) {
    Append(Bytes(BigEndian(colour)).last(3), data);
  }
  return data;
}

// Where only the length or the CRC is at fault, an unused entry mends that.
bool AddExactPalette(const CanonicalHeader& header, ChunkWriter& chunks,
                     Preamble& preamble) {
  const Span<const Colour> colours =
      Span(header.palette).first(size_t{1} << preamble.form.depth);
  size_t least = PaletteEntries(header.format);
  // In a canonical palette only the first black is used.
  while (header.format.depth == 8 && least > 1 && colours[least - 1] == 0) {
    --least;
  }
  for (size_t count = least; count < least + 4; ++count) {
    const Span<const Colour> entries = colours.at_most(count);
    preamble.highest_index = static_cast<uint8_t>(entries.size() - 1);
    if (chunks.AddIfClean("PLTE", PaletteData(entries))) return true;
  }
  return false;
}

// Keeps every entry in its place, and moves values by 1 where it must.
bool AddKeptPalette(const CanonicalHeader& header, ChunkWriter& chunks,
                    Preamble& preamble) {
  const std::vector<uint8_t> exact =
      PaletteData(Span(header.palette).first(size_t{1} << preamble.form.depth));
  std::vector<uint8_t> data = exact;
  // A flipped byte begins no opener, so none is flipped back. That would not
  // hold for '$' and '%', which turn into each other.
  for (size_t at = 0; (at = FindOpener(data)) < data.size();) {
    data[data[at + 1] == '{' ? at + 1 : at] ^= 1;
  }
  const std::vector<uint8_t> clean = data;
  // One more value moves if the CRC is at fault. The last are the least used.
  for (size_t at = data.size(); !chunks.AddIfClean("PLTE", data);) {
    if (at == 0) return false;
    data = clean;
    --at;
    data[at] = exact[at] ^ 1;
  }
  preamble.moves_colours = data != exact;
  return true;
}

// Moves both values alike, so that square pixels stay square. One step is
// enough, except where a value spells '<' or '{' and a letter.
bool AddResolution(Resolution resolution, ChunkWriter& chunks) {
  if (resolution.x == 0) return true;
  for (int step = 0; step < 256; ++step) {
    const int move = step % 2 == 0 ? -step / 2 : step / 2 + 1;
    const int64_t x = int64_t{resolution.x} + move;
    const int64_t y = int64_t{resolution.y} + move;
    if (std::min(x, y) < 1) continue;
    std::vector<uint8_t> data;
    Append(BigEndian(static_cast<uint32_t>(x)), data);
    Append(BigEndian(static_cast<uint32_t>(y)), data);
    data.push_back(1);  // The unit is the metre.
    if (chunks.AddIfClean("pHYs", data)) return true;
  }
  return false;
}

}  // namespace

std::optional<Preamble> MakePreamble(const CanonicalHeader& header,
                                     const Options& options) {
  const Dimensions sides = {header.format.width, header.height};
  const bool is_exempt =
      IsTolerated(Code::kPayloadInOutput, options) && SidesSpellOpener(sides);
  const auto add_palette =
      options.keep_palette ? AddKeptPalette : AddExactPalette;
  for (const Form form : ExactForms(header, options.keep_palette)) {
    Preamble preamble = {form, {0x89, 'P', 'N', 'G', '\r', '\n', 0x1A, '\n'}};
    ChunkWriter chunks(*options.compressor, preamble.bytes);
    if (is_exempt) {
      chunks.Add("IHDR", HeaderData(sides, form));
      preamble.exempt_size = preamble.bytes.size();
    } else if (!chunks.AddIfClean("IHDR", HeaderData(sides, form))) {
      continue;
    }
    if ((form.type != kPalette || add_palette(header, chunks, preamble)) &&
        AddResolution(header.resolution, chunks)) {
      return preamble;
    }
  }
  return std::nullopt;
}

}  // namespace bmpsan::png

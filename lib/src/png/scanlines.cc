#include "png/scanlines.h"

#include <algorithm>

#include "simd/kernels.h"

namespace bmpsan::png {
namespace {

// Written in 16 bits and without branches, so that compilers vectorize it.
uint8_t Paeth(uint8_t left, uint8_t up, uint8_t corner) {
  const auto distance = [](int difference) {
    const auto value = static_cast<int16_t>(difference);
    return std::max(value, static_cast<int16_t>(-value));
  };
  const int16_t to_left = distance(up - corner);
  const int16_t to_up = distance(left - corner);
  const int16_t to_corner = distance(left + up - 2 * corner);
  const uint8_t other = to_up <= to_corner ? up : corner;
  return to_left <= std::min(to_up, to_corner) ? left : other;
}

// `line` and `above` begin with the zeros that lie left of the picture. Gives
// the sum of the differences, by which the PNG standard compares filters.
template <typename Predict>
uint64_t Subtract(Bytes line, Bytes above, MutableBytes out, Predict predict) {
  const Bytes values = line.last(out.size());
  const Bytes lefts = line.first(out.size());
  const Bytes ups = above.last(out.size());
  const Bytes corners = above.first(out.size());
  for (size_t i = 0; i < out.size(); ++i) {
    const int predicted = predict(lefts[i], ups[i], corners[i]);
    out[i] = static_cast<uint8_t>((values[i] - predicted) & 0xFF);
  }
  uint64_t sum = 0;
  // In pieces whose sums fit 16 bits, which vectors add fastest.
  for (Bytes rest = out; !rest.empty();) {
    const Bytes piece = rest.at_most(256);
    uint16_t part = 0;
    for (const uint8_t byte : piece) {
      const auto negated = static_cast<uint8_t>(-byte & 0xFF);
      part = static_cast<uint16_t>(part + std::min(byte, negated));
    }
    sum += part;
    rest.remove_prefix(piece.size());
  }
  return sum;
}

uint64_t Apply(Filter filter, Bytes line, Bytes above, MutableBytes out) {
  const auto with = [&](auto predict) {
    return Subtract(line, above, out, predict);
  };
  switch (filter) {
    case Filter::kNone:
      return with([](int, int, int) { return 0; });
    case Filter::kSub:
      return with([](int left, int, int) { return left; });
    case Filter::kUp:
      return with([](int, int up, int) { return up; });
    case Filter::kAverage:
      return with([](int left, int up, int) { return (left + up) / 2; });
    case Filter::kPaeth:
      break;
  }
  return with([](auto... neighbours) { return Paeth(neighbours...); });
}

uint32_t CountSteps(uint32_t size, uint32_t start, uint32_t step) {
  return (size - start - 1) / step + 1;
}

}  // namespace

std::vector<Grid> GridsOf(const Band& picture, Form form) {
  if (!form.interlaced) return {Grid()};
  std::vector<Grid> adam7 = {{0, 0, 8, 8}, {4, 0, 8, 8}, {0, 4, 4, 8},
                             {2, 0, 4, 4}, {0, 2, 2, 4}, {1, 0, 2, 2},
                             {0, 1, 1, 2}};
  std::erase_if(adam7, [&](const Grid& grid) {
    return grid.left >= picture.format.width || grid.top >= picture.rows;
  });
  return adam7;
}

Scanlines::Scanlines(const Band& picture, const Palette& palette,
                     const Preamble& preamble, Grid grid)
    : picture_(picture),
      form_(preamble.form),
      highest_index_(preamble.highest_index),
      grid_(grid),
      pixels_{CountSteps(picture.format.width, grid.left, grid.step_x),
              form_.bits_per_pixel()},
      count_(CountSteps(picture.rows, grid.top, grid.step_y)),
      expander_(picture.format, palette, Channels::kRgba) {}

void Scanlines::Write(uint32_t first, Span<const Filter> filters,
                      MutableBytes lines) {
  const size_t margin = std::max<size_t>(pixels_.depth / 8, 1);
  std::vector<uint8_t> above(margin + pixels_.bytes());
  std::vector<uint8_t> current(above.size());
  std::vector<uint8_t> trial(line_size());
  if (first > 0) Convert(first - 1, Span(above).subspan(margin));

  for (uint32_t line = first; !lines.empty(); ++line) {
    Convert(line, Span(current).subspan(margin));
    uint64_t least = UINT64_MAX;
    for (const Filter filter : filters) {
      trial.front() = static_cast<uint8_t>(filter);
      const uint64_t sum =
          Apply(filter, current, above, Span(trial).subspan(1));
      if (sum < least) CopyBytes(trial, lines);
      least = std::min(least, sum);
    }
    lines.remove_prefix(line_size());
    above.swap(current);
  }
}

void Scanlines::Convert(uint32_t line, MutableBytes out) {
  const uint32_t y = grid_.top + line * grid_.step_y;
  const Bytes row = picture_.Row(picture_.rows - 1 - y);
  form_.channels() == 1 ? ConvertIndexes(row, out) : ConvertColours(row, out);
}

void Scanlines::ConvertIndexes(Bytes row, MutableBytes out) const {
  const uint32_t from = picture_.format.depth;
  const uint32_t to = form_.depth;
  if (from == to && grid_.step_x == 1) {
    CopyBytes(row, out);
  } else {
    const uint32_t scale = form_.type == ColourType::kGrey
                               ? ((1U << to) - 1) / ((1U << from) - 1)
                               : 1;
    ClearBytes(out);
    for (size_t i = 0; i < pixels_.width; ++i) {
      const uint32_t value =
          scale * IndexAt(row, grid_.left + i * grid_.step_x, from);
      out[i * to / 8] |= static_cast<uint8_t>(value << (8 - to - i * to % 8));
    }
  }
  // Only a worker that was taken over sends an index that has no colour.
  if (const uint8_t highest = highest_index_; from == 8) {
    for (uint8_t& index : out) index = std::min(index, highest);
  }
}

void Scanlines::ConvertColours(Bytes row, MutableBytes out) {
  const bool is_plain = form_.depth == 8 && grid_.step_x == 1;
  if (is_plain && form_.channels() == 4) return expander_.Expand(row, out);
  const MutableBytes rgba = rgba_.Get(size_t{4} * picture_.format.width);
  expander_.Expand(row, rgba);
  if (is_plain) {
    BestKernels().drop_fourth_byte(rgba, out);
    return;
  }
  // In 16 bits a value is its byte twice.
  const size_t repeats = form_.depth / 8;
  const size_t pixel_size = pixels_.depth / 8;
  for (size_t i = 0; i < pixels_.width; ++i) {
    const Bytes pixel = rgba.subspan(4 * (grid_.left + i * grid_.step_x), 4);
    for (size_t byte = 0; byte < pixel_size; ++byte) {
      out[i * pixel_size + byte] = pixel[byte / repeats];
    }
  }
}

}  // namespace bmpsan::png

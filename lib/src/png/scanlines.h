// Turns canonical rows into the scanlines that a PNG compresses: top row first,
// in the PNG's form, and filtered.

#ifndef BMPSAN_PNG_SCANLINES_H_
#define BMPSAN_PNG_SCANLINES_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "picture/band.h"
#include "picture/expand.h"
#include "png/preamble.h"

namespace bmpsan::png {

// What each byte is predicted from, by PNG's numbers.
enum class Filter : uint8_t { kNone, kSub, kUp, kAverage, kPaeth };

// The pixels that one pass of interlacing takes. The default is all of them.
struct Grid {
  uint32_t left = 0;
  uint32_t top = 0;
  uint32_t step_x = 1;
  uint32_t step_y = 1;
};

// The grids that have any pixel of the picture, in the order of the file.
std::vector<Grid> GridsOf(const Band& picture, Form form);

// The scanlines of one grid.
class Scanlines {
 public:
  Scanlines(const Band& picture, const Palette& palette,
            const Preamble& preamble, Grid grid);

  uint32_t count() const { return count_; }
  // With the byte that names the filter.
  size_t line_size() const { return 1 + pixels_.bytes(); }

  // Fills `lines`, which has room for a whole number, from line `first` on.
  // Each line gets the one of `filters` that leaves the smallest values.
  void Write(uint32_t first, Span<const Filter> filters, MutableBytes lines);

 private:
  void Convert(uint32_t line, MutableBytes out);
  void ConvertIndexes(Bytes row, MutableBytes out) const;
  void ConvertColours(Bytes row, MutableBytes out);

  Band picture_;
  Form form_;
  uint8_t highest_index_;
  Grid grid_;
  RowFormat pixels_;  // Of one line.
  uint32_t count_;
  RowExpander expander_;
  Buffer rgba_;
};

}  // namespace bmpsan::png

#endif  // BMPSAN_PNG_SCANLINES_H_

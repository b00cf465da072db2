// The oracle for RLE. It paints one pixel at a time, from the bytes alone, and
// shares no code with the library.

#ifndef BMPSAN_TESTS_SUPPORT_RLE_PAINTER_H_
#define BMPSAN_TESTS_SUPPORT_RLE_PAINTER_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/types/span.h"
#include "bmpsan/inspect.h"
#include "bmpsan/report.h"

namespace bmpsan::test {

struct RlePainting {
  // What ListRleCommands must give.
  std::vector<RleCommand> commands;
  // Indexes or 0xRRGGBB, top row first; 0 where nothing was painted.
  std::vector<uint32_t> samples;
  size_t painted = 0;  // How many of them were.
  // Where the last command left off.
  uint64_t x = 0;
  uint64_t y = 0;
  // It is RLE4 that is whole only with the padding of Java's ImageIO.
  bool padding_inverted = false;
};

// Follows the commands from `offset` to the end of the bitmap or of the file.
RlePainting PaintRle(absl::Span<const uint8_t> file, size_t offset,
                     const ImageInfo& image);

}  // namespace bmpsan::test

#endif  // BMPSAN_TESTS_SUPPORT_RLE_PAINTER_H_

// The one search of the input for signatures.

#ifndef BMPSAN_SCAN_INPUT_SEARCH_H_
#define BMPSAN_SCAN_INPUT_SEARCH_H_

#include <cstdint>
#include <optional>

#include "bytes/input.h"
#include "scan/scanner.h"

namespace bmpsan {

struct InputHits {
  Hits all;
  Hits in_pixels;  // Those of them that begin in pixel data.
};

// Searches each byte once. A caller that reads pixel data anyway hands it over
// while it is in the cache, and Finish reads whatever is left.
class InputSearch {
 public:
  explicit InputSearch(Input& input) : seams_(input) {}

  // Does nothing unless `pixels` are the first, or adjoin those before on
  // either side. So a later pass over the picture adds nothing. Returns
  // the part of `pixels` that the writer need not search again.
  CleanPrefix AddPixels(const Reader& pixels);

  // `pixel_data` is where all of that lies.
  InputHits Finish(Window& window, Span<const ByteRange> pixel_data);

 private:
  Scanner scanner_;
  InputHits hits_;
  std::optional<ByteRange> searched_;
  Window seams_;  // For signatures that run past the end of a piece.
};

}  // namespace bmpsan

#endif  // BMPSAN_SCAN_INPUT_SEARCH_H_

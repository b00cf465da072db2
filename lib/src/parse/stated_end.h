// Asks a file's headers, whatever its container, where the file ends.

#ifndef BMPSAN_PARSE_STATED_END_H_
#define BMPSAN_PARSE_STATED_END_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "absl/container/inlined_vector.h"
#include "bmpsan/options.h"
#include "bmpsan/report.h"
#include "bytes/input.h"
#include "report/findings.h"

namespace bmpsan {

// Uncompressed rows as a header declares them. They may pass the file's end.
struct DeclaredRows {
  ByteRange range;
  uint64_t row_bytes = 0;
  uint64_t stride = 0;
};

struct StatedEnd {
  // Absent if the options do not read a file of this kind.
  std::optional<Container> container = std::nullopt;
  ByteRange range = {};  // Where a diagnostic about the length points.
  // Each length that the headers give the file. Writers get any one of them
  // wrong. bfSize or an icon's directory comes first, then the end of the
  // pixels. If the first is the file's length, nothing more is filled in.
  absl::InlinedVector<uint64_t, 4> lengths = {};
  std::vector<DeclaredRows> rows = {};
};

// Reads only headers, and reports nothing.
StatedEnd ReadStatedEnd(Input& input, Window& window, const Options& options);

}  // namespace bmpsan

#endif  // BMPSAN_PARSE_STATED_END_H_

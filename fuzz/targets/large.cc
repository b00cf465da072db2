// Pictures of up to 8 million pixels, in bands of the usual sizes. An input
// that lacks rows gets them by repeating its end, so a small one can cross
// every threshold: bands, the kept rows of RLE, and the scan's blocks.

#include <algorithm>

#include "harness/options.h"
#include "harness/promises.h"
#include "harness/require.h"

namespace bmpsan::fuzz {
namespace {

constexpr uint64_t kMostAdded = uint64_t{1} << 20;

Bytes WithItsRows(View input, const Options& options) {
  Bytes file(input.begin(), input.end());
  const Headers headers = FUZZ_VALUE(Probe(MemorySource(input), options));
  const auto cut = std::ranges::find(headers.diagnostics,
                                     Code::kPixelsTruncated, &Diagnostic::code);
  if (cut == headers.diagnostics.end()) return file;
  const auto lacking =
      static_cast<uint64_t>(cut->expected.value() - cut->found.value());
  const size_t size =
      file.size() + static_cast<size_t>(std::min(lacking, kMostAdded));
  file.reserve(size);
  while (file.size() < size) {
    const View end =
        input.last(input.size() / 2).subspan(0, size - file.size());
    file.insert(file.end(), end.begin(), end.end());
  }
  return file;
}

void FuzzLarge(View input) {
  Rng rng(input);
  Options options = ChooseOptions(rng, input);
  options.limits = {.max_pixels = rng.OneIn(4) ? 1U << 23 : 1U << 19};
  const Bytes file = WithItsRows(input, options);
  const Sanitized sanitized = SanitizeWhole(MemorySource(file), options);
  RequireWellFormedReport(sanitized.report, options);
  FUZZ_REQUIRE(sanitized ==
               SanitizeWhole(BandedSource(file), options, rng.OneIn(2)));
  if (sanitized.report.accepted()) {
    RequireFixedPoint(sanitized.report, sanitized.output, options);
  }
}

}  // namespace
}  // namespace bmpsan::fuzz

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  bmpsan::fuzz::FuzzLarge({data, size});
  return 0;
}

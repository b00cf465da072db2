// One pass from the input's pixels to the canonical file.

#ifndef BMPSAN_PIPELINE_RENDER_H_
#define BMPSAN_PIPELINE_RENDER_H_

#include <cstdint>
#include <optional>

#include "absl/status/statusor.h"
#include "bmpsan/io.h"
#include "decode/decoder.h"
#include "scan/scanner.h"
#include "write/plan.h"
#include "write/row_writer.h"

namespace bmpsan {

// Is shown the rows that are written. It may be shown a row again.
class RowObserver {
 public:
  virtual ~RowObserver() = default;

  // `first_row` counts from the bottom.
  virtual absl::Status See(const CanonicalHeader& header, uint32_t first_row,
                           const Band& band) = 0;
};

// A picture that has been surveyed, and is ready to be written.
struct RenderJob {
  const PixelStats& stats;
  const Plan& plan;
  uint32_t band_rows;
  std::optional<Scrubber::Key> scrub_key = std::nullopt;
  bool allows_payload = false;
};

struct Targets {
  Sink* sink = nullptr;
  RowObserver* observer = nullptr;
};

struct Rendered {
  Hits payloads;  // With their places in the output.
  RowWriter::ClearedRows cleared;
  bool defused_any;
};

// Reads as many rows as it takes to settle the census.
PixelStats Survey(PixelStats stats, Decoder& decoder, const Input& input,
                  const ImageInfo& image);

// The sink gets the file's last bytes only if all is well: the input has not
// failed, the census still holds, and there is no payload that is not allowed.
absl::StatusOr<Rendered> Render(const RenderJob& job, Decoder& decoder,
                                const Input& input, Targets targets);

// What is returned when two passes over the input disagree.
absl::Status InputChanged();

}  // namespace bmpsan

#endif  // BMPSAN_PIPELINE_RENDER_H_

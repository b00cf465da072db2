// One pass from the decoders, through the writer and the scan, to a
// destination.

#ifndef BMPSAN_PIPELINE_WRITE_PASS_H_
#define BMPSAN_PIPELINE_WRITE_PASS_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "bmpsan/io.h"
#include "decode/opened_picture.h"
#include "scan/payload_scan.h"
#include "write/plan.h"
#include "write/scrubber.h"

namespace bmpsan {

// Is shown the rows that are written; of an icon, those of its largest member.
class RowObserver {
 public:
  virtual ~RowObserver() = default;

  // `first_row` counts from the bottom.
  virtual absl::Status OnRows(const CanonicalHeader& header, uint32_t first_row,
                              const Band& band) = 0;
};

struct Destination {
  Sink* sink = nullptr;
  RowObserver* observer = nullptr;

  bool empty() const { return sink == nullptr && observer == nullptr; }
};

// What is to be written: one picture as a BMP, or the members of a Windows
// icon.
struct Pictures {
  bool as_icon = false;
  std::vector<OpenedPicture> sources = {};
  StreamLengths streams = {};  // Of all that has been decoded so far.
};

// What the earlier stages have returned.
struct WriteJob {
  const Context& context;
  Pictures& pictures;
  const PixelStats& stats;
  const Plan& plan;
  // Under `defuse`, the plan that a BMP would have had without it.
  const std::optional<Plan>& undefused_plan;
  InputScan& input_scan;
};

struct PassOptions {
  Destination destination = {};
  bool is_first_pass = false;  // Only that one adds findings.
  bool allows_payload = false;
  std::optional<Scrubber::Key> scrub_key = std::nullopt;
};

// A signature in the output, or in what would be the output without `defuse`.
struct OutputPayload {
  Payload payload;
  ByteRange row;  // The input's bytes for the row in which it begins.
  bool in_rows;   // Or it lies in the output's headers or palette.
};

struct PassResult {
  bool has_payload = false;
  // The rest are set by the first pass.
  OutputInfo output = {};
  bool equals_input = false;
  StreamLengths streams = {};
  std::vector<OutputPayload> payloads = {};
};

// The sink gets the file's last bytes only if all is well: the input has not
// failed, the statistics still hold, and there is no payload that is not
// allowed.
absl::StatusOr<PassResult> WritePass(const WriteJob& job,
                                     const PassOptions& options);

// What is returned when two passes over the input disagree.
absl::Status InputChanged();

}  // namespace bmpsan

#endif  // BMPSAN_PIPELINE_WRITE_PASS_H_

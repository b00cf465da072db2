// PNG output. The pipeline, in this process or in a worker, writes the exact
// canonical BMP, and this turns it into a PNG in the caller's process. So the
// encoder never sees the input. docs/png.md has the rules.

#ifndef BMPSAN_PNG_ENCODER_H_
#define BMPSAN_PNG_ENCODER_H_

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "bmpsan/inspect.h"
#include "bmpsan/io.h"
#include "bmpsan/options.h"
#include "bmpsan/report.h"

namespace bmpsan::png {

// Runs the pipeline on the source. The sink is null for Check.
using Pipeline =
    absl::FunctionRef<absl::StatusOr<Report>(Sink*, const Options&)>;

// Runs `pipeline`, with the encoder before `sink` if the options ask for PNG.
// It encodes even if `sink` is null, so that Check gives the same report.
// `source` is only asked whether the call is cancelled.
absl::StatusOr<Report> WithEncoder(const Source& source, Sink* sink,
                                   const Options& options, Pipeline pipeline);

// Runs `inspect`, which has no sink to put the encoder before. So for PNG the
// report is that of `check`.
absl::StatusOr<Inspection> InspectWithEncoder(
    const Options& options,
    absl::FunctionRef<absl::StatusOr<Inspection>(const Options&)> inspect,
    absl::FunctionRef<absl::StatusOr<Report>()> check);

}  // namespace bmpsan::png

#endif  // BMPSAN_PNG_ENCODER_H_

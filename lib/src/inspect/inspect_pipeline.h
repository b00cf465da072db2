#ifndef BMPSAN_INSPECT_INSPECT_PIPELINE_H_
#define BMPSAN_INSPECT_INSPECT_PIPELINE_H_

#include "bmpsan/inspect.h"

namespace bmpsan {

// Inspect without the PNG encoder, which a sandbox's worker does not run.
absl::StatusOr<Inspection> InspectPipeline(const Source& source,
                                           const Options& options);

}  // namespace bmpsan

#endif  // BMPSAN_INSPECT_INSPECT_PIPELINE_H_

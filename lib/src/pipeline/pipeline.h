// One call to the library, from the source to the report.

#ifndef BMPSAN_PIPELINE_PIPELINE_H_
#define BMPSAN_PIPELINE_PIPELINE_H_

#include <memory>

#include "absl/status/statusor.h"
#include "bmpsan/report.h"
#include "parse/layout.h"
#include "parse/open.h"
#include "pipeline/write_pass.h"

namespace bmpsan {

struct Outcome {
  Report report;
  // For Inspect. By now the layout's parts account for every byte.
  std::unique_ptr<InputFile> file;
  Layout layout;
};

// Check, Sanitize, Decode and Inspect are this function with different
// destinations, which is why their reports agree.
absl::StatusOr<Outcome> Run(const Source& source, const Options& options,
                            Destination destination);

// The part of a report that the headers give.
Report DescribeLayout(const Layout& layout);

}  // namespace bmpsan

#endif  // BMPSAN_PIPELINE_PIPELINE_H_

#ifndef BMPSAN_PIPELINE_RUN_H_
#define BMPSAN_PIPELINE_RUN_H_

#include "absl/status/statusor.h"
#include "bmpsan/report.h"
#include "parse/context.h"
#include "parse/layout.h"
#include "pipeline/render.h"

namespace bmpsan {

// Judges the rest of a file that has been parsed, and writes it if it is
// accepted. Check, Sanitize, Decode and Inspect differ only in their targets,
// which is why they agree.
absl::StatusOr<Report> Run(Context& context, const Layout& layout,
                           Targets targets);

// The part of a report that the headers give.
Report DescribeLayout(const Layout& layout);

}  // namespace bmpsan

#endif  // BMPSAN_PIPELINE_RUN_H_

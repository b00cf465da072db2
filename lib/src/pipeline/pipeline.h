// One call to the library, from the source to the report.

#ifndef BMPSAN_PIPELINE_PIPELINE_H_
#define BMPSAN_PIPELINE_PIPELINE_H_

#include <memory>

#include "absl/status/statusor.h"
#include "bmpsan/report.h"
#include "parse/layout.h"
#include "parse/open.h"
#include "write/bitmap_writer.h"

namespace bmpsan {

// What a call wants of the picture.
struct Destination {
  Sink* sink = nullptr;
  RowObserver* observer = nullptr;
  // For Decode. The pixels stay exact, and are not searched for signatures. A
  // sink gets them as a BMP or an icon.
  bool wants_only_pixels = false;
};

struct Outcome {
  Report report;
  // For Inspect.
  std::unique_ptr<InputFile> file;
  Layout layout;
  PartList parts;  // The layout's, and those that account for the other bytes.
};

// Check, Sanitize, Decode and Inspect are this function with different
// destinations, which is why their reports agree. They validate the options.
absl::StatusOr<Outcome> Run(const Source& source, const Options& options,
                            Destination destination);

// Leaves out what only a written file has.
Report WithoutOutput(Report report);

// The part of a report that the headers give.
Report DescribeLayout(const Layout& layout);

}  // namespace bmpsan

#endif  // BMPSAN_PIPELINE_PIPELINE_H_

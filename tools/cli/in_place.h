#ifndef BMPSAN_TOOLS_CLI_IN_PLACE_H_
#define BMPSAN_TOOLS_CLI_IN_PLACE_H_

#include "absl/status/status.h"
#include "bmpsan/report.h"

namespace bmpsan::cli {

// Fails if the file `output` is another kind of file than `input`, or is an
// icon that lacks one of its sizes. It then must not replace the only copy.
absl::Status CheckNothingIsLost(int input, int output, const Report& report);

}  // namespace bmpsan::cli

#endif  // BMPSAN_TOOLS_CLI_IN_PLACE_H_

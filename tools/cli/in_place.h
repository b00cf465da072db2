#ifndef BMPSAN_TOOLS_CLI_IN_PLACE_H_
#define BMPSAN_TOOLS_CLI_IN_PLACE_H_

#include <string>

#include "absl/status/status.h"
#include "bmpsan/report.h"

namespace bmpsan::cli {

// Fails if the file `output` is another kind of file than `input`, or is an
// icon that lacks one of its sizes. It then must not replace the only copy.
absl::Status CheckNothingIsLost(int input, int output, const Report& report);

// Fails if `destination` lies beside the file `input`, and holds other bytes
// than `output`. Under --out-dir nobody has named it, and it may be an
// original.
absl::Status CheckNeighbourIsKept(const std::string& input,
                                  const std::string& destination, int output);

}  // namespace bmpsan::cli

#endif  // BMPSAN_TOOLS_CLI_IN_PLACE_H_

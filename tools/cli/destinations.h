#ifndef BMPSAN_TOOLS_CLI_DESTINATIONS_H_
#define BMPSAN_TOOLS_CLI_DESTINATIONS_H_

#include <string>
#include <vector>

#include "absl/status/status.h"
#include "cli/tasks.h"

namespace bmpsan::cli {

// Fails if two tasks would get one name in `out_dir`, or if one would replace
// another's input.
absl::Status CheckDestinations(const std::vector<Task>& tasks,
                               const std::string& out_dir);

}  // namespace bmpsan::cli

#endif  // BMPSAN_TOOLS_CLI_DESTINATIONS_H_

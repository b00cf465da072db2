// The map of a file, for a terminal. Every line ends in a newline.

#ifndef BMPSAN_TOOLS_CLI_INSPECT_MAP_TEXT_H_
#define BMPSAN_TOOLS_CLI_INSPECT_MAP_TEXT_H_

#include <string>

#include "absl/strings/string_view.h"
#include "bmpsan/inspect.h"
#include "bmpsan/text.h"

namespace bmpsan::cli {

inline constexpr absl::string_view kRleHeading =
    "\n    offset      length        x       y  command\n";

// A line for each part and field, with the diagnostics under them.
std::string MapText(const Inspection& inspection, absl::string_view name,
                    const TextOptions& style);

// A line for the command, with the diagnostics that start in it under it.
std::string RleText(const RleCommand& command, const Report& report,
                    const TextOptions& style);

// The last line of the report.
std::string VerdictText(const Report& report, absl::string_view name,
                        const TextOptions& style);

}  // namespace bmpsan::cli

#endif  // BMPSAN_TOOLS_CLI_INSPECT_MAP_TEXT_H_

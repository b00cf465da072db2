#ifndef BMPSAN_TOOLS_CLI_INSPECT_H_
#define BMPSAN_TOOLS_CLI_INSPECT_H_

#include "cli/command.h"

namespace bmpsan::cli {

// Prints the map of one file, as text, JSON or a web page.
Exit RunInspect(const Command& command);

}  // namespace bmpsan::cli

#endif  // BMPSAN_TOOLS_CLI_INSPECT_H_

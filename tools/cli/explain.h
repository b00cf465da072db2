#ifndef BMPSAN_TOOLS_CLI_EXPLAIN_H_
#define BMPSAN_TOOLS_CLI_EXPLAIN_H_

#include "cli/command.h"

namespace bmpsan::cli {

// Prints the catalogue, or one entry of it.
Exit RunExplain(const Command& command);

}  // namespace bmpsan::cli

#endif  // BMPSAN_TOOLS_CLI_EXPLAIN_H_

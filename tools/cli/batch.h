#ifndef BMPSAN_TOOLS_CLI_BATCH_H_
#define BMPSAN_TOOLS_CLI_BATCH_H_

#include "cli/command.h"

namespace bmpsan::cli {

// Runs `check` or `sanitize` on every input.
Exit RunBatch(const Command& command);

}  // namespace bmpsan::cli

#endif  // BMPSAN_TOOLS_CLI_BATCH_H_

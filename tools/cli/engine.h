#ifndef BMPSAN_TOOLS_CLI_ENGINE_H_
#define BMPSAN_TOOLS_CLI_ENGINE_H_

#include <memory>

#include "bmpsan/sandbox.h"
#include "cli/command.h"
#include "cli/files.h"

namespace bmpsan::cli {

using sandbox::Engine;

// What parses the command's files: this process, or a sandbox in which the
// program is its own worker.
inline std::unique_ptr<Engine> MakeEngine(const Command& command) {
  if (!command.sandboxed) return std::make_unique<Engine>();
  sandbox::Config config = command.sandbox;
  config.keep_spare =
      command.inputs.size() > 1 || FolderAt(command.inputs[0]).has_value();
  return std::make_unique<sandbox::Sandbox>(config);
}

}  // namespace bmpsan::cli

#endif  // BMPSAN_TOOLS_CLI_ENGINE_H_

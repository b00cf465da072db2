#ifndef BMPSAN_TOOLS_CLI_ENGINE_H_
#define BMPSAN_TOOLS_CLI_ENGINE_H_

#include <filesystem>
#include <memory>
#include <system_error>

#include "bmpsan/sandbox.h"
#include "cli/command.h"

namespace bmpsan::cli {

using sandbox::Engine;

// What parses the command's files: this process, or a sandbox in which the
// program is its own worker.
inline std::unique_ptr<Engine> MakeEngine(const Command& command) {
  if (!command.sandboxed) return std::make_unique<Engine>();
  sandbox::Config config = command.sandbox;
  std::error_code ignored;
  config.keep_spare = command.inputs.size() > 1 ||
                      std::filesystem::is_directory(command.inputs[0], ignored);
  return std::make_unique<sandbox::Sandbox>(config);
}

}  // namespace bmpsan::cli

#endif  // BMPSAN_TOOLS_CLI_ENGINE_H_

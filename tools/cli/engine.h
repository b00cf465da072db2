#ifndef BMPSAN_TOOLS_CLI_ENGINE_H_
#define BMPSAN_TOOLS_CLI_ENGINE_H_

#include "bmpsan/codecs.h"
#include "bmpsan/sandbox.h"
#include "cli/command.h"
#include "cli/files.h"

namespace bmpsan::cli {

using sandbox::Engine;

// Chooses where the command's files are parsed. The program is its own worker.
inline sandbox::Selector MakeSelector(const Command& command) {
  sandbox::Config config = command.sandbox;
  config.keep_spare =
      command.inputs.size() > 1 || FolderAt(command.inputs[0]).has_value();
  return sandbox::Selector(config, BuiltInParsers());
}

}  // namespace bmpsan::cli

#endif  // BMPSAN_TOOLS_CLI_ENGINE_H_

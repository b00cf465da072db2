#ifndef BMPSAN_TOOLS_CLI_ARGUMENTS_H_
#define BMPSAN_TOOLS_CLI_ARGUMENTS_H_

#include <span>
#include <variant>

#include "cli/command.h"

namespace bmpsan::cli {

// `words` begin with the program's name. Where there is nothing to run, the
// help, the version or the mistake is printed and the exit status returned.
std::variant<Command, Exit> ParseArguments(std::span<char*> words);

}  // namespace bmpsan::cli

#endif  // BMPSAN_TOOLS_CLI_ARGUMENTS_H_

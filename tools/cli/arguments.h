// The program's command line. The manuals are made from its options too.

#ifndef BMPSAN_TOOLS_CLI_ARGUMENTS_H_
#define BMPSAN_TOOLS_CLI_ARGUMENTS_H_

#include <span>
#include <variant>
#include <vector>

#include "cli/command.h"
#include "common/settings.h"

namespace bmpsan::cli {

// The options as they were given, before they are checked for conflicts.
struct ParsedFlags {
  Command command;
  OptionReader reader;
  bool help = false;
  bool version = false;
  bool json = false;
  bool html = false;
  bool markdown = false;
  bool sandbox = false;
  bool no_sandbox = false;
};

// The options of one command, or with no `action`, those of bmpsan itself.
std::vector<SettingGroup> SettingsOf(std::optional<Action> action,
                                     ParsedFlags& flags);

// `words` begin with the program's name. Where there is nothing to run, the
// help, the version or the error is printed and the exit status returned.
std::variant<Command, Exit> ParseArguments(std::span<char*> words);

}  // namespace bmpsan::cli

#endif  // BMPSAN_TOOLS_CLI_ARGUMENTS_H_

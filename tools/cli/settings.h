// The program's options, for its command line and its manuals.

#ifndef BMPSAN_TOOLS_CLI_SETTINGS_H_
#define BMPSAN_TOOLS_CLI_SETTINGS_H_

#include <vector>

#include "cli/command.h"
#include "common/parsers.h"
#include "common/settings.h"

namespace bmpsan::cli {

// The options as they were given, before they are checked for conflicts.
struct Choices {
  Command command;
  OptionReader reader{Options(), BuiltInParsers()};
  bool help = false;
  bool version = false;
  bool json = false;
  bool html = false;
  bool markdown = false;
  bool sandbox = false;
  bool no_sandbox = false;
  bool worker_files_given = false;
};

// The options of one command, or with no `action`, those of bmpsan itself.
std::vector<SettingGroup> SettingsOf(std::optional<Action> action,
                                     Choices& choices);

}  // namespace bmpsan::cli

#endif  // BMPSAN_TOOLS_CLI_SETTINGS_H_

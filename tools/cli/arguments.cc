#include "cli/arguments.h"

#include <algorithm>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "bmpsan/bmpsan.h"
#include "bmpsan/values.h"
#include "cli/console.h"
#include "cli/help.h"
#include "cli/settings.h"
#include "common/command_line.h"

namespace bmpsan::cli {
namespace {

struct Subcommand {
  absl::string_view name;
  Action action;
  const Help& help;
};

constexpr Subcommand kSubcommands[] = {
    {"check", Action::kCheck, kCheckHelp},
    {"sanitize", Action::kSanitize, kSanitizeHelp},
    {"inspect", Action::kInspect, kInspectHelp},
    {"explain", Action::kExplain, kExplainHelp}};

absl::Status Wrong(absl::string_view why) {
  return absl::InvalidArgumentError(why);
}

absl::Status ChooseFormat(const Choices& choices, Command& command) {
  if (choices.html && (choices.json || command.list_rle)) {
    return Wrong("--html excludes --json and --rle");
  }
  if (choices.json) command.format = Format::kJson;
  if (choices.html) command.format = Format::kHtml;
  if (choices.markdown) command.format = Format::kMarkdown;
  return absl::OkStatus();
}

absl::Status ChooseSandbox(const Choices& choices, Command& command) {
  if (choices.sandbox && choices.no_sandbox) {
    return Wrong("--sandbox excludes --no-sandbox");
  }
  if (choices.no_sandbox) return absl::OkStatus();
#ifdef BMPSAN_HAVE_SANDBOX
  command.sandboxed =
      choices.sandbox || sandbox::Selector::DefaultsToSandbox(choices.reader);
  if (choices.reader.WasGiven("preset") && !choices.worker_files_given) {
    command.sandbox.max_calls = 1;
  }
#else
  // A preset works without the sandbox, so only the options' values count.
  if (choices.sandbox ||
      sandbox::Selector::DefaultsToSandbox(OptionReader(command.options))) {
    return Wrong(
        "this build has no sandbox, which needs libseccomp; --no-sandbox runs "
        "third-party code without one");
  }
#endif
  return absl::OkStatus();
}

absl::Status TakeCode(const std::vector<std::string>& words, Command& command) {
  if (words.empty()) return absl::OkStatus();
  if (words.size() > 1) return Wrong("explain takes one CODE");
  const absl::StatusOr<Code> code = ParseCode(words[0]);
  if (code.ok()) command.code = *code;
  return code.status();
}

// Shares out the paths between the inputs and the output.
absl::Status TakePaths(std::vector<std::string> paths, Command& command) {
  if (paths.empty()) return Wrong("INPUT is required");
  if (std::ranges::count(paths, "") > 0) return Wrong("a file's name is empty");
  if (command.action == Action::kInspect && paths.size() != 1) {
    return Wrong("inspect takes one INPUT");
  }
  if (command.action == Action::kSanitize && command.out_dir.empty()) {
    if (paths.size() != 2) {
      return Wrong(
          "sanitize takes INPUT and OUTPUT, or --out-dir DIR and any number of "
          "inputs");
    }
    command.output = std::move(paths.back());
    paths.pop_back();
  }
  const auto streams = std::ranges::count(paths, kStandardStream);
  if (streams > 0 && !command.out_dir.empty()) {
    return Wrong("standard input has no name for --out-dir");
  }
  if (streams > 1) return Wrong("standard input can be read only once");
  command.inputs = std::move(paths);
  return absl::OkStatus();
}

std::string HelpText(const Help& help, const std::vector<SettingGroup>& groups,
                     absl::string_view commands = "") {
  return absl::StrCat(help.summary, ".\n\n", help.usage, commands,
                      HelpFor(groups), "\n", help.footer);
}

std::string ProgramHelp(const std::vector<SettingGroup>& groups) {
  std::string commands = "\nCommands:\n";
  for (const Subcommand& each : kSubcommands) {
    absl::StrAppendFormat(&commands, "  %-20s  %s\n", each.name,
                          each.help.summary);
  }
  return HelpText(kProgramHelp, groups, commands);
}

Exit Mistake(absl::string_view command, absl::string_view message) {
  PrintError(message);
  Console::Err().Print(absl::StrCat("Try 'bmpsan ", command,
                                    command.empty() ? "" : " ", "--help'.\n"));
  return Exit::kUsage;
}

std::variant<Command, Exit> ParseSubcommand(const Subcommand& subcommand,
                                            std::span<char*> words,
                                            Choices& choices) {
  const auto groups = SettingsOf(subcommand.action, choices);
  auto operands = ReadCommandLine(words, groups, Abbreviations::kRefused);
  if (!operands.ok()) return Mistake(words[0], operands.status().message());
  if (choices.help) return PrintResult(HelpText(subcommand.help, groups));

  Command command = choices.command;
  command.action = subcommand.action;
  command.options = choices.reader.options();
  absl::Status status = ChooseFormat(choices, command);
  status.Update(ChooseSandbox(choices, command));
  status.Update(command.action == Action::kExplain
                    ? TakeCode(*operands, command)
                    : TakePaths(*std::move(operands), command));
  if (!status.ok()) return Mistake(words[0], status.message());
  return command;
}

}  // namespace

std::variant<Command, Exit> ParseArguments(std::span<char*> words) {
  size_t named = 1;
  while (named < words.size() && *words[named] == '-') ++named;

  Choices choices;
  const auto groups = SettingsOf(std::nullopt, choices);
  const auto before =
      ReadCommandLine(words.first(std::min(named, words.size())), groups,
                      Abbreviations::kRefused);
  if (!before.ok()) return Mistake("", before.status().message());
  if (choices.version) {
    return PrintResult(absl::StrCat("bmpsan ", Version(), "\n"));
  }
  if (named >= words.size() || !before->empty()) {
    if (choices.help) return PrintResult(ProgramHelp(groups));
    Console::Err().Print(ProgramHelp(groups));
    return Exit::kUsage;
  }

  std::vector<absl::string_view> names;
  for (const Subcommand& each : kSubcommands) {
    if (each.name == words[named]) {
      return ParseSubcommand(each, words.subspan(named), choices);
    }
    names.push_back(each.name);
  }
  return Mistake("", absl::StrCat("unknown command '", words[named], "'",
                                  DidYouMean(words[named], names)));
}

}  // namespace bmpsan::cli

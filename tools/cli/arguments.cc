#include "cli/arguments.h"

#include <algorithm>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "bmpsan/bmpsan.h"
#include "bmpsan/codecs.h"
#include "bmpsan/png.h"
#include "bmpsan/values.h"
#include "cli/console.h"
#include "cli/help.h"
#include "common/command_line.h"
#include "common/settings.h"

namespace bmpsan::cli {
namespace {

// A job holds a few descriptors, and a process may commonly have 1,024.
constexpr uint32_t kMaxJobs = 128;

std::vector<Setting> OwnSettings(Action action, ParsedFlags& flags) {
  Command& command = flags.command;
  if (action == Action::kExplain) {
    return {FlagSetting("markdown", flags.markdown,
                        "Print the codes as a Markdown table")
                .WithDetails("Only explain has this option.")};
  }
  const Setting json =
      FlagSetting("json", flags.json, "Print one JSON object for each input");
  if (action == Action::kInspect) {
    return {json,
            FlagSetting("html", flags.html, "Print a self-contained web page")
                .WithDetails("Only inspect has this option."),
            FlagSetting("rle", command.list_rle,
                        "Also list every command of RLE-compressed pixels")
                .WithDetails("Only inspect has this option.")};
  }
  Setting jobs = JobsSetting("jobs", command.jobs, kMaxJobs,
                             "Work on N files at once, up to 128");
  jobs.letter = 'j';
  Setting quiet = FlagSetting("quiet", command.quiet,
                              "Report only the files that are not valid");
  quiet.letter = 'q';
  const Setting skip_other =
      FlagSetting("skip-other", command.skip_other,
                  "Skip files that are not BMPs, even if you name them");
  if (action == Action::kCheck) return {json, quiet, skip_other, jobs};
  return {json,
          quiet,
          skip_other,
          jobs,
          TextSetting("out-dir", "DIR", command.out_dir,
                      "Write the output for each input into the folder DIR")
              .WithDetails("Only sanitize has this option."),
          TextSetting("backup-dir", "DIR", command.backup_dir,
                      "Copy each file into DIR before replacing it")
              .WithDetails(
                  "Only sanitize has this option, and it needs --out-dir."),
          FlagSetting("keep-times", command.keep_times,
                      "Give each output file the timestamps of its input")
              .WithDetails("Only sanitize has this option.")};
}

SettingGroup SandboxSettings(ParsedFlags& flags) {
  SettingGroup group = bmpsan::SettingsOf(flags.command.sandbox);
  group.settings.insert(
      group.settings.begin(),
      {FlagSetting("sandbox", flags.sandbox,
                   "Parse each file in a confined worker process")
           .WithDetails("It is on by default with a preset. Otherwise only the "
                        "files that need a third-party parser are sandboxed."),
       FlagSetting("no-sandbox", flags.no_sandbox,
                   "Parse in this process, without the sandbox")
           .WithDetails("A third-party parser then runs only if you also name "
                        "it, with --decode-embedded or --apply-profile.")});
  return group;
}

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

absl::Status InvalidUsage(absl::string_view why) {
  return absl::InvalidArgumentError(why);
}

absl::Status ChooseFormat(const ParsedFlags& flags, Command& command) {
  if (flags.html && (flags.json || command.list_rle)) {
    return InvalidUsage("--html excludes --json and --rle");
  }
  if (flags.json) command.format = Format::kJson;
  if (flags.html) command.format = Format::kHtml;
  if (flags.markdown) command.format = Format::kMarkdown;
  return absl::OkStatus();
}

absl::Status ChooseSandbox(const ParsedFlags& flags, Options& options) {
  if (flags.sandbox && flags.no_sandbox) {
    return InvalidUsage("--sandbox excludes --no-sandbox");
  }
  if (flags.sandbox) options.sandboxing = Sandboxing::kAlways;
  if (flags.no_sandbox) options.sandboxing = Sandboxing::kNever;

  const bool names_parser =
      options.decode_embedded == true || options.apply_profile == true;
  if (names_parser && BuiltInParsers().embedded_decoder == nullptr) {
    return InvalidUsage(
        "this build has no codecs; they need libjpeg-turbo, libspng and "
        "Little CMS");
  }
#ifndef BMPSAN_HAVE_SANDBOX
  if (flags.sandbox || (names_parser && !flags.no_sandbox)) {
    return InvalidUsage(
        "this build has no sandbox, which needs Linux and libseccomp; "
        "--no-sandbox runs third-party code without one");
  }
  options.sandboxing = Sandboxing::kNever;
#endif
  return absl::OkStatus();
}

absl::Status TakeCode(const std::vector<std::string>& words, Command& command) {
  if (words.empty()) return absl::OkStatus();
  if (words.size() > 1) return InvalidUsage("explain takes one CODE");
  const absl::StatusOr<Code> code = ParseCode(words[0]);
  if (code.ok()) command.code = *code;
  return code.status();
}

// Divides the paths into the inputs and the output.
absl::Status TakePaths(std::vector<std::string> paths, Command& command) {
  if (paths.empty()) return InvalidUsage("INPUT is required");
  if (std::ranges::count(paths, "") > 0) {
    return InvalidUsage("a file's name is empty");
  }
  if (command.action == Action::kInspect && paths.size() != 1) {
    return InvalidUsage("inspect takes one INPUT");
  }
  if (command.action == Action::kSanitize && command.out_dir.empty()) {
    if (!command.backup_dir.empty()) {
      return InvalidUsage("--backup-dir needs --out-dir");
    }
    if (paths.size() != 2) {
      return InvalidUsage(
          "sanitize takes INPUT and OUTPUT, or --out-dir DIR and any number of "
          "inputs");
    }
    command.output = std::move(paths.back());
    paths.pop_back();
  }
  const auto streams = std::ranges::count(paths, kStandardStream);
  if (streams > 0 && !command.out_dir.empty()) {
    return InvalidUsage("standard input has no name for --out-dir");
  }
  if (streams > 1) return InvalidUsage("standard input can be read only once");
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

Exit PrintUsageError(absl::string_view command, absl::string_view message) {
  PrintError(message);
  Console::Err().Print(absl::StrCat("Try 'bmpsan ", command,
                                    command.empty() ? "" : " ", "--help'.\n"));
  return Exit::kUsage;
}

std::variant<Command, Exit> ParseSubcommand(const Subcommand& subcommand,
                                            std::span<char*> words,
                                            ParsedFlags& flags) {
  const auto groups = SettingsOf(subcommand.action, flags);
  auto operands = ReadCommandLine(words, groups);
  if (!operands.ok()) {
    return PrintUsageError(words[0], operands.status().message());
  }
  if (flags.help) return PrintResult(HelpText(subcommand.help, groups));

  Command command = flags.command;
  command.action = subcommand.action;
  command.options = flags.reader.options();
  absl::Status status = ChooseFormat(flags, command);
  status.Update(ChooseSandbox(flags, command.options));
  status.Update(command.action == Action::kExplain
                    ? TakeCode(*operands, command)
                    : TakePaths(*std::move(operands), command));
  if (!flags.reader.WasGiven("format") &&
      absl::EndsWithIgnoreCase(command.output, ".png")) {
    command.options.format = OutputFormat::kPng;
  }
  command.options.compressor = BuiltInCompressor();
  status.Update(Validate(command.options));
  if (!status.ok()) return PrintUsageError(words[0], status.message());
  return command;
}

}  // namespace

std::vector<SettingGroup> SettingsOf(std::optional<Action> action,
                                     ParsedFlags& flags) {
  std::vector<SettingGroup> groups = {
      {"Options", action ? OwnSettings(*action, flags)
                         : std::vector{FlagSetting("version", flags.version,
                                                   "Print the version")}}};
  groups[0].settings.push_back(HelpSetting(flags.help));
  if (!action || action == Action::kExplain) return groups;
  for (SettingGroup& group : bmpsan::SettingsOf(flags.reader)) {
    groups.push_back(std::move(group));
  }
  groups.push_back(SandboxSettings(flags));
  return groups;
}

std::variant<Command, Exit> ParseArguments(std::span<char*> words) {
  size_t named = 1;
  while (named < words.size() && *words[named] == '-') ++named;

  ParsedFlags flags;
  const auto groups = SettingsOf(std::nullopt, flags);
  const auto before =
      ReadCommandLine(words.first(std::min(named, words.size())), groups);
  if (!before.ok()) return PrintUsageError("", before.status().message());
  if (flags.version) {
    return PrintResult(absl::StrCat("bmpsan ", Version(), "\n"));
  }
  if (named >= words.size() || !before->empty()) {
    if (flags.help) return PrintResult(ProgramHelp(groups));
    Console::Err().Print(ProgramHelp(groups));
    return Exit::kUsage;
  }

  std::vector<absl::string_view> names;
  for (const Subcommand& each : kSubcommands) {
    if (each.name == words[named]) {
      return ParseSubcommand(each, words.subspan(named), flags);
    }
    names.push_back(each.name);
  }
  return PrintUsageError("",
                         absl::StrCat("unknown command '", words[named], "'",
                                      DidYouMean(words[named], names)));
}

}  // namespace bmpsan::cli

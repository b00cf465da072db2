#include "cli/arguments.h"

#include <algorithm>
#include <cstdint>
#include <functional>
#include <utility>

#include "CLI/CLI.hpp"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "bmpsan/bmpsan.h"
#include "cli/console.h"
#include "cli/help.h"
#include "common/cores.h"
#include "common/settings.h"
#include "common/values.h"

namespace bmpsan::cli {
namespace {

// A job holds a few descriptors, and a process may commonly have 1,024.
constexpr uint32_t kMaxJobs = 128;

// CLI11 reads "[a,b]" as a list, has meanings for "++", "%%" and "{}", and ends
// a subcommand at "--". To us these are file names. A leading NUL, which no
// real argument can hold, hides them from it.
void Shield(std::vector<std::string>& arguments) {
  auto literal = std::ranges::find(arguments, "--");
  if (literal != arguments.end()) literal = arguments.erase(literal);
  for (auto it = arguments.begin(); it != arguments.end(); ++it) {
    if (it >= literal || it->find_first_of("[+%{") == 0) it->insert(0, 1, '\0');
  }
}

std::string Unshield(std::string text) {
  std::erase(text, '\0');
  return text;
}

template <typename T>
T ValueOrThrow(const std::string& option, absl::StatusOr<T> value) {
  if (value.ok()) return *std::move(value);
  throw CLI::ValidationError(option, std::string(value.status().message()));
}

// Adds an option that takes one value, which `take` gets as it was typed.
CLI::Option* AddValue(CLI::App& app, const std::string& name,
                      const std::string& type, const std::string& help,
                      const std::function<void(const std::string&)>& take) {
  const auto take_all = [take](const CLI::results_t& values) {
    for (const std::string& value : values) take(Unshield(value));
    return true;
  };
  return app.add_option(name, take_all, help)->type_name(type)->take_last();
}

void AddGroup(CLI::App& app, const SettingGroup& group) {
  app.option_defaults()->group(group.title);
  for (const Setting& setting : group.settings) {
    const std::string name = "--" + setting.name;
    const auto take = [name, set = setting.set](const std::string& text) {
      if (const absl::Status status = set(text); !status.ok()) {
        throw CLI::ValidationError(name, std::string{status.message()});
      }
    };
    if (setting.value_name.empty()) {
      app.add_flag_callback(
          name, [take] { take("true"); }, setting.help);
      continue;
    }
    CLI::Option* option =
        AddValue(app, name, setting.value_name, setting.help, take);
    if (setting.repeatable) option->take_all();
  }
}

void AddSandbox(CLI::App& app, Command& command) {
  const SettingGroup group = SettingsOf(command.sandbox);
  app.option_defaults()->group(group.title);
  CLI::Option* on = app.add_flag_callback(
      "--sandbox", [&command] { command.sandboxed = true; },
      "Parse in a confined process [with third-party code]");
  app.add_flag_callback(
         "--no-sandbox", [&command] { command.sandboxed = false; },
         "Parse in this process")
      ->excludes(on);
  AddGroup(app, group);
}

CLI::Option* AddFormat(CLI::App& app, const std::string& name, Format format,
                       Command& command, const std::string& help) {
  return app.add_flag_callback(
      name, [&command, format] { command.format = format; }, help);
}

// Shares out the paths of `sanitize` between the inputs and the output.
void TakeOutput(Command& command) {
  if (!command.out_dir.empty()) {
    if (std::ranges::count(command.inputs, kStandardStream) == 0) return;
    throw CLI::ValidationError("standard input has no name for --out-dir");
  }
  if (command.inputs.size() != 2) {
    throw CLI::ValidationError(
        "sanitize takes INPUT and OUTPUT, or --out-dir DIR and any number of "
        "inputs");
  }
  command.output = std::move(command.inputs.back());
  command.inputs.pop_back();
}

void ChooseSandbox(Command& command) {
  command.sandboxed =
      command.sandboxed.value_or(command.options.embedded_decoder != nullptr ||
                                 command.options.profile_converter != nullptr);
#ifndef BMPSAN_HAVE_SANDBOX
  if (*command.sandboxed) {
    throw CLI::ValidationError(
        "this build has no sandbox, which needs libseccomp; --no-sandbox runs "
        "third-party code without one");
  }
#endif
}

void Finish(Command& command) {
  ChooseSandbox(command);
  if (command.action != Action::kExplain && command.inputs.empty()) {
    throw CLI::RequiredError("INPUT");
  }
  for (std::string& path : command.inputs) {
    path = Unshield(std::move(path));
    if (path.empty()) throw CLI::ValidationError("a file's name is empty");
  }
  if (command.action == Action::kSanitize) TakeOutput(command);
  if (command.action == Action::kInspect && command.inputs.size() != 1) {
    throw CLI::ValidationError("inspect takes one INPUT");
  }
  if (std::ranges::count(command.inputs, kStandardStream) > 1) {
    throw CLI::ValidationError("standard input can be read only once");
  }
}

// The options that every command that reads a file has.
void AddReading(CLI::App& app, Command& command) {
  app.add_option("INPUT", command.inputs)->group("");
  for (const SettingGroup& group : SettingsOf(command.options)) {
    AddGroup(app, group);
  }
  AddSandbox(app, command);
}

void AddBatch(CLI::App& app, Command& command) {
  AddFormat(app, "--json", Format::kJson, command,
            "Print one JSON object for each input");
  command.jobs = AvailableCores(kMaxJobs);
  AddValue(app, "-j,--jobs", "N", "Work on N files at once [one a core]",
           [&command](const std::string& text) {
             command.jobs =
                 ValueOrThrow("--jobs", ParseNumber(text, 1, kMaxJobs));
           });
  AddReading(app, command);
}

void AddSanitize(CLI::App& app, Command& command) {
  AddValue(app, "--out-dir", "DIR", "Write each input under DIR",
           [&command](const std::string& text) {
             if (text.empty()) throw CLI::ValidationError("--out-dir is empty");
             command.out_dir = text;
           });
  AddBatch(app, command);
}

void AddInspect(CLI::App& app, Command& command) {
  CLI::Option* json = AddFormat(app, "--json", Format::kJson, command,
                                "Print the report and the map as JSON");
  CLI::Option* rle =
      app.add_flag("--rle", command.list_rle, "List every RLE command too");
  AddFormat(app, "--html", Format::kHtml, command,
            "Print a self-contained web page")
      ->excludes(json, rle);
  AddReading(app, command);
}

void AddExplain(CLI::App& app, Command& command) {
  AddFormat(app, "--markdown", Format::kMarkdown, command,
            "Print a Markdown table");
  AddValue(app, "CODE", "", "", [&command](const std::string& text) {
    command.code = ValueOrThrow("explain", ParseCode(text));
  })->group("");
}

// Puts a usage of our own above CLI11's list of options.
class HelpFormatter final : public CLI::Formatter {
 public:
  explicit HelpFormatter(const char* usage) : usage_(usage) {
    column_width(26);
    label("SUBCOMMAND", "COMMAND");
  }

  std::string make_usage(const CLI::App* /*app*/,
                         std::string /*name*/) const override {
    return absl::StrCat("\n", usage_);
  }
  std::string make_footer(const CLI::App* app) const override {
    return absl::StrCat("\n", app->get_footer());
  }

 private:
  const char* usage_;
};

void SetHelp(CLI::App& app, const Help& help) {
  app.description(help.summary);
  app.footer(help.footer);
  app.formatter(std::make_shared<HelpFormatter>(help.usage));
}

void AddCommands(CLI::App& app, Command& command) {
  const auto add = [&](const char* name, Action action, const Help& help,
                       void (*add_options)(CLI::App&, Command&)) {
    CLI::App& subcommand = *app.add_subcommand(name)->group("Commands");
    SetHelp(subcommand, help);
    add_options(subcommand, command);
    subcommand.callback([&command, action] { command.action = action; });
  };
  add("check", Action::kCheck, kCheckHelp, AddBatch);
  add("sanitize", Action::kSanitize, kSanitizeHelp, AddSanitize);
  add("inspect", Action::kInspect, kInspectHelp, AddInspect);
  add("explain", Action::kExplain, kExplainHelp, AddExplain);
}

Exit Mistake(const CLI::App& app, const std::string& message) {
  const std::vector<CLI::App*> chosen = app.get_subcommands();
  const std::string name = chosen.empty() ? "" : chosen[0]->get_name() + " ";
  PrintError(Unshield(message));
  Console::Err().Print(absl::StrCat("Try 'bmpsan ", name, "--help'.\n"));
  return Exit::kUsage;
}

}  // namespace

std::variant<Command, Exit> ParseArguments(std::vector<std::string> arguments) {
  Command command;
  CLI::App app("", "bmpsan");
  app.set_help_flag("-h,--help", "Print this help");
  app.set_version_flag("--version", absl::StrCat("bmpsan ", Version()),
                       "Print the version");
  app.require_subcommand(0, 1);
  SetHelp(app, kProgramHelp);
  AddCommands(app, command);

  Shield(arguments);
  std::ranges::reverse(arguments);  // CLI11 takes them from the back.
  try {
    app.parse(std::move(arguments));
    if (app.get_subcommands().empty()) {
      Console::Err().Print(app.help());
      return Exit::kUsage;
    }
    Finish(command);
  } catch (const CLI::CallForHelp&) {
    return PrintResult(app.help());
  } catch (const CLI::CallForVersion& version) {
    return PrintResult(absl::StrCat(version.what(), "\n"));
  } catch (const CLI::ExtrasError&) {
    const char* what = app.get_subcommands().empty() ? "unknown command '"
                                                     : "unexpected argument '";
    return Mistake(app, what + app.remaining(/*recurse=*/true).at(0) + "'");
  } catch (const CLI::ParseError& error) {
    return Mistake(app, error.what());
  }
  return command;
}

}  // namespace bmpsan::cli

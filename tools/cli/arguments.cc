#include "cli/arguments.h"

#include <sched.h>

#include <algorithm>
#include <cstdint>
#include <functional>
#include <limits>
#include <utility>

#include "CLI/CLI.hpp"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "bmpsan/bmpsan.h"
#include "cli/console.h"
#include "cli/help.h"
#include "cli/values.h"

#ifdef BMPSAN_HAVE_CODECS
#include "bmpsan/codecs.h"
#endif

namespace bmpsan::cli {
namespace {

// A job holds a few descriptors, and a process may commonly have 1,024.
constexpr uint32_t kMaxJobs = 128;

size_t AvailableCores() {
  cpu_set_t cores;
  if (sched_getaffinity(0, sizeof cores, &cores) != 0) return 1;
  return std::min<size_t>(static_cast<size_t>(CPU_COUNT(&cores)), kMaxJobs);
}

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

void AddCodes(CLI::App& app, const std::string& name, CodeSet& codes,
              const std::string& help) {
  AddValue(app, name, "CODE", help, [&codes, name](const std::string& text) {
    const Code code = ValueOrThrow(name, ParseCode(text));
    if (IsLimit(code)) {
      throw CLI::ValidationError(
          name, text + " is a limit; the --max options set those");
    }
    codes.insert(code);
  })->take_all();
}

void AddPolicy(CLI::App& app, Options& options) {
  app.option_defaults()->group("Verdict");
  app.add_flag("--strict", options.strict, "Warnings reject");
  app.add_flag("--salvage", options.salvage,
               "Repair the errors that have a salvage");
  AddCodes(app, "--deny", options.deny, "Reject on this code; repeatable");
  AddCodes(app, "--allow", options.allow,
           "Accept or salvage this code; repeatable");
}

void AddCodecs(CLI::App& app, [[maybe_unused]] Options& options) {
#ifdef BMPSAN_HAVE_CODECS
  const auto decode = [&] { options.embedded_decoder = &JpegAndPngDecoder(); };
  const auto apply = [&] {
    options.profile_converter = &IccProfileConverter();
  };
#else
  const auto decode = [] {
    throw CLI::ValidationError(
        "this build has no codecs: --decode-embedded and --apply-profile need "
        "one made with libjpeg-turbo, libspng and Little CMS");
  };
  const auto apply = decode;
#endif
  app.add_flag_callback("--decode-embedded", decode,
                        "Decode a JPEG or PNG inside (third-party code)");
  app.add_flag_callback("--apply-profile", apply,
                        "Convert from an ICC profile (third-party code)");
}

void AddPicture(CLI::App& app, Options& options) {
  app.option_defaults()->group("Picture");
  app.add_flag("--direct", options.direct,
               "Write indexed pictures as 24-bit too");
  app.add_flag("--scrub", options.scrub,
               "Draw the lowest bit of every colour at random");
  app.add_flag("--spare-alpha", options.spare_alpha,
               "Read the fourth byte of 32-bit BI_RGB as alpha");
  app.add_flag("--dib", options.dib,
               "The input is a packed DIB, with no file header");
  AddValue(app, "--member", "N", "Take picture N (from 0) of a bitmap array",
           [&options](const std::string& text) {
             constexpr uint32_t kMost = std::numeric_limits<uint32_t>::max();
             options.member =
                 ValueOrThrow("--member", ParseNumber(text, 0, kMost));
           });
  AddCodecs(app, options);
}

void AddLimits(CLI::App& app, Limits& limits) {
  app.option_defaults()->group("Limits (K, M, G and T are powers of 1024)");
  const auto add = [&app](const std::string& name, uint64_t& limit,
                          const std::string& help) {
    AddValue(app, name, "N", absl::StrCat(help, " [", limit, "]"),
             [&limit, name](const std::string& text) {
               limit = ValueOrThrow(name, ParseSize(text));
             });
  };
  add("--max-input-size", limits.max_input_size, "Bytes of input");
  add("--max-side", limits.max_side, "Width or height");
  add("--max-pixels", limits.max_pixels, "Width times height");
  add("--max-expansion", limits.max_expansion,
      "Decoded size over input size, past 16M");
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

void Finish(Command& command) {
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
  AddPolicy(app, command.options);
  AddPicture(app, command.options);
  AddLimits(app, command.options.limits);
}

void AddBatch(CLI::App& app, Command& command) {
  AddFormat(app, "--json", Format::kJson, command,
            "Print one JSON object for each input");
  command.jobs = AvailableCores();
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

#include "manuals/blocks.h"

#include <algorithm>
#include <map>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "bmpsan/values.h"
#include "cli/arguments.h"
#include "common/command_line.h"
#include "server/config.h"

namespace bmpsan::manuals {
namespace {

using Groups = std::vector<SettingGroup>;

std::string Meaning(const Setting& setting) {
  return absl::StrCat(setting.help, ".", setting.details.empty() ? "" : " ",
                      setting.details);
}

std::string Markdown(const Groups& groups) {
  std::string text = "\n| option | default | meaning |\n|---|---|---|\n";
  for (const SettingGroup& group : groups) {
    for (const Setting& setting : group.settings) {
      absl::StrAppendFormat(&text, "| `%s` | %s | %s |\n", Synopsis(setting),
                            setting.default_text, Meaning(setting));
    }
  }
  return text + "\n";
}

std::string Roff(const Groups& groups) {
  std::string text;
  for (const auto& [title, settings] : groups) {
    absl::StrAppend(&text, ".SS ", title, "\n");
    for (const Setting& setting : settings) {
      absl::StrAppend(&text, ".TP\n.B ",
                      absl::StrReplaceAll(Synopsis(setting), {{"-", "\\-"}}),
                      "\n",
                      absl::StrReplaceAll(Meaning(setting),
                                          {{". ", ".\n"}, {"--", "\\-\\-"}}),
                      "\n");
      if (setting.default_text.empty()) continue;
      absl::StrAppend(&text, "The default is ", setting.default_text, ".\n");
    }
  }
  return text;
}

// The options of all of bmpsan's commands, each once.
Groups ProgramSettings(cli::ParsedFlags& flags) {
  using enum cli::Action;
  Groups groups = cli::SettingsOf(kSanitize, flags);
  std::vector<Setting>& own = groups.front().settings;
  for (const Groups& other :
       {cli::SettingsOf(kInspect, flags), cli::SettingsOf(kExplain, flags),
        cli::SettingsOf(std::nullopt, flags)}) {
    for (const Setting& setting : other.front().settings) {
      if (std::ranges::count(own, setting.name, &Setting::name) > 0) continue;
      own.push_back(setting);
    }
  }
  groups.front().title = "Running and reporting";
  std::rotate(groups.begin(), groups.begin() + 1, groups.end());
  return groups;
}

// What a request may do with an option.
const char* AllowedChange(const OptionInfo& option) {
  if (option.stricter == Stricter::kEither) return "turn it on or off";
  const bool more = option.stricter == Stricter::kMore;
  switch (option.stricter == Stricter::kNeither ? OptionKind::kCodes
                                                : option.kind()) {
    case OptionKind::kFlag:
      return more ? "turn it on" : "turn it off";
    case OptionKind::kCodes:
      return more ? "add codes to it" : "not change it";
    case OptionKind::kIndex:
      return "set it, unless the server has set it";
    case OptionKind::kSize:
      return more ? "raise it" : "lower it";
    case OptionKind::kFormat:
      return "ask for png";
    default:
      return "apply it";
  }
}

std::string QueryTable() {
  std::map<std::string, std::vector<absl::string_view>> names;
  for (const OptionInfo& option : OptionTable()) {
    names[AllowedChange(option)].push_back(option.name);
  }
  std::string text = "\n| parameter | a request may |\n|---|---|\n";
  for (const auto& [change, list] : names) {
    absl::StrAppend(&text, "| `", absl::StrJoin(list, "`, `"), "` | ", change,
                    " |\n");
  }
  return text + "\n";
}

struct TypeNames {
  const char* schema;
  const char* python_type;
  const char* python_unset;
  const char* typescript_type;
};

TypeNames TypeNamesOf(const OptionInfo& option) {
  switch (option.kind()) {
    case OptionKind::kFlag:
      if (option.ValueIn({}).empty()) {
        return {"type: boolean", "Optional[bool]", "None", "boolean"};
      }
      return {"type: boolean", "bool", "False", "boolean"};
    case OptionKind::kCodes:
      return {"type: array, items: { type: string }", "Collection[str]",
              "frozenset()", "readonly string[]"};
    case OptionKind::kIndex:
      return {"type: integer, minimum: 0", "Optional[int]", "None", "number"};
    case OptionKind::kSize:
      return {R"($ref: "#/components/schemas/Limit")", "int", "0",
              "number | string"};
    case OptionKind::kFormat:
      return {"enum: [bmp, png]", "str", R"("bmp")", R"("bmp" | "png")"};
    default:
      return {"enum: [documents, upload]", "Optional[str]", "None",
              R"("documents" | "upload")"};
  }
}

std::string OpenApiParameters() {
  std::string text;
  for (const OptionInfo& option : OptionTable()) {
    if (AllowedChange(option) == absl::string_view("not change it")) continue;
    absl::StrAppendFormat(
        &text,
        "      - { in: query, name: %s, schema: { %s },\n"
        "          description: \"%s. A request may %s.\" }\n",
        option.name, TypeNamesOf(option).schema, option.help,
        AllowedChange(option));
  }
  return text;
}

std::string Identifier(const OptionInfo& option) {
  return absl::StrReplaceAll(option.name, {{"-", "_"}});
}

std::string CConstants() {
  std::map<int, std::string> lines;
  for (const OptionInfo& option : OptionTable()) {
    if (option.number == 0) continue;
    lines[option.number] = absl::StrFormat(
        "  BMPSAN_OPTION_%s = %d,\n", absl::AsciiStrToUpper(Identifier(option)),
        option.number);
  }
  std::string text;
  for (const auto& [number, line] : lines) text += line;
  return text;
}

std::string PythonValue(const OptionInfo& option, const Options& options) {
  const std::string value = option.ValueIn(options);
  if (option.kind() == OptionKind::kSize) {
    return absl::StrCat(ParseSize(value).value());
  }
  return value == "true" ? "True" : TypeNamesOf(option).python_unset;
}

std::string PythonFields() {
  std::string text;
  for (const OptionInfo& option : OptionTable()) {
    absl::StrAppendFormat(&text, "    %s: %s = %s\n", Identifier(option),
                          TypeNamesOf(option).python_type,
                          PythonValue(option, {}));
  }
  return text;
}

std::string PythonPresets() {
  std::string text = "_PRESETS = {\n";
  for (const auto& [name, preset] : {std::pair("documents", DocumentsPreset()),
                                     std::pair("upload", UploadPreset())}) {
    absl::StrAppend(&text, "    \"", name, "\": {\n");
    for (const OptionInfo& option : OptionTable()) {
      if (option.ValueIn(preset) == option.ValueIn({})) continue;
      absl::StrAppendFormat(&text, "        \"%s\": %s,\n", Identifier(option),
                            PythonValue(option, preset));
    }
    text += "    },\n";
  }
  return text + "}\n";
}

std::string CamelCase(absl::string_view name) {
  std::string text;
  for (size_t i = 0; i < name.size(); ++i) {
    if (name[i] == '-') continue;
    const bool begins_word = i > 0 && name[i - 1] == '-';
    text += begins_word ? absl::ascii_toupper(static_cast<uint8_t>(name[i]))
                        : name[i];
  }
  return text;
}

std::string TypeScriptFields() {
  std::string text;
  for (const OptionInfo& option : OptionTable()) {
    absl::StrAppendFormat(&text, "  /** %s. */\n  %s?: %s;\n", option.help,
                          CamelCase(option.name),
                          TypeNamesOf(option).typescript_type);
  }
  return text;
}

}  // namespace

std::vector<Block> AllBlocks() {
  cli::ParsedFlags flags;
  const Groups program = ProgramSettings(flags);
  server::Config config;
  OptionReader policy(config.policy);
  const Groups server = server::SettingsOf(config, policy);
  return {{"docs/cli.md", "options", Markdown(program)},
          {"docs/server.md", "query", QueryTable()},
          {"docs/server.md", "options", Markdown({server.front()})},
          {"docs/schema/openapi.yaml", "query", OpenApiParameters()},
          {"lib/include/bmpsan/c_api.h", "options", CConstants()},
          {"lib/js/src/types.ts", "options", TypeScriptFields()},
          {"lib/python/bmpsan/_options.py", "fields", PythonFields()},
          {"lib/python/bmpsan/_options.py", "presets", PythonPresets()},
          {"tools/cli/bmpsan.1.in", "options", Roff(program)},
          {"tools/server/bmpsan-server.1.in", "options", Roff(server)}};
}

}  // namespace bmpsan::manuals

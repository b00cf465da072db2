#include "common/settings.h"

#include <algorithm>
#include <limits>
#include <utility>

#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "bmpsan/values.h"

namespace bmpsan {
namespace {

// Makes a setter that hands `store` what `parse` makes of the text.
auto Setter(auto parse, auto store) {
  return [parse, store](absl::string_view text) {
    const auto value = parse(text);
    if (value.ok()) store(*value);
    return value.status();
  };
}

auto Into(auto& variable) {
  return [&variable](auto value) { variable = value; };
}

auto Between(uint32_t least, uint32_t most) {
  return [=](absl::string_view text) { return ParseNumber(text, least, most); };
}

const char* ValueNameOf(OptionKind kind) {
  if (kind == OptionKind::kFlag) return "";
  if (kind == OptionKind::kCodes) return "CODE";
  return kind == OptionKind::kPreset || kind == OptionKind::kFormat ? "NAME"
                                                                    : "N";
}

}  // namespace

Setting Setting::WithDetails(std::string sentences) && {
  details = std::move(sentences);
  return std::move(*this);
}

Setting FlagSetting(std::string name, bool& variable, std::string help) {
  return {std::move(name), "", std::move(help),
          Setter(ParseSwitch, Into(variable))};
}

Setting TextSetting(std::string name, std::string value_name,
                    std::string& variable, std::string help) {
  const auto set = [&variable](absl::string_view text) {
    if (text.empty()) return absl::InvalidArgumentError("the value is empty");
    variable = std::string{text};
    return absl::OkStatus();
  };
  return {std::move(name), std::move(value_name), std::move(help), set,
          variable};
}

Setting SizeSetting(std::string name, uint64_t& variable, std::string help) {
  return {std::move(name), "N", std::move(help),
          Setter(ParseSize, Into(variable)), FormatSize(variable)};
}

Setting NumberSetting(std::string name, uint32_t& variable, uint32_t least,
                      uint32_t most, std::string help) {
  return {std::move(name), "N", std::move(help),
          Setter(Between(least, most), Into(variable)), absl::StrCat(variable)};
}

Setting SecondsSetting(std::string name, std::chrono::milliseconds& variable,
                       std::string help) {
  constexpr uint32_t kDay = 24 * 60 * 60;
  return {std::move(name), "S", std::move(help),
          Setter(Between(1, kDay),
                 [&variable](uint32_t seconds) {
                   variable = std::chrono::seconds(seconds);
                 }),
          absl::StrCat(variable / std::chrono::seconds(1))};
}

Setting JobsSetting(std::string name, uint32_t& variable, uint32_t most,
                    std::string help) {
  variable = std::min(UsableCores(), most);
  Setting jobs =
      NumberSetting(std::move(name), variable, 1, most, std::move(help));
  jobs.default_text = "one per core";
  return jobs;
}

Setting HelpSetting(bool& variable) {
  Setting help = FlagSetting("help", variable, "Print this help");
  help.letter = 'h';
  return help;
}

std::vector<SettingGroup> SettingsOf(OptionReader& reader) {
  std::vector<SettingGroup> groups;
  for (const OptionInfo& option : OptionTable()) {
    if (groups.empty() || groups.back().title != option.group) {
      groups.push_back({std::string{option.group}, {}});
    }
    const OptionKind kind = option.kind();
    groups.back().settings.push_back(
        {.name = std::string{option.name},
         .value_name = ValueNameOf(kind),
         .help = std::string{option.help},
         .set =
             [&reader, &option](absl::string_view text) {
               return reader.Set(option.name, text);
             },
         .default_text =
             kind == OptionKind::kSize ? option.ValueIn(reader.options()) : "",
         .details = std::string{option.details},
         .repeatable = kind == OptionKind::kCodes});
  }
  return groups;
}

SettingGroup SettingsOf(sandbox::Config& config) {
  return {
      "Sandbox",
      {SecondsSetting("worker-timeout", config.timeout,
                      "Kill a worker that spends S seconds on one file")
           .WithDetails(
               "A worker is the sandboxed process that parses a file. "
               "Time spent waiting for a slow input or output does not count."),
       SizeSetting("worker-memory", config.max_memory,
                   "Limit a worker's address space to N bytes")
           .WithDetails(
               "Only --decode-embedded needs more than a few tens of MiB."),
       NumberSetting("worker-files", config.max_calls, 1,
                     std::numeric_limits<uint32_t>::max(),
                     "Replace a worker after it has parsed N files")
           .WithDetails(
               "With 1, no two files are parsed in the same process.")}};
}

}  // namespace bmpsan

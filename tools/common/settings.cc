#include "common/settings.h"

#include <limits>
#include <utility>

#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "common/values.h"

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

absl::StatusOr<Code> ParsePolicyCode(absl::string_view name) {
  absl::StatusOr<Code> code = ParseCode(name);
  if (!code.ok() || !IsLimit(*code)) return code;
  return absl::InvalidArgumentError(
      absl::StrCat(name, " is a limit; the --max options set those"));
}

Setting CodesSetting(std::string name, CodeSet& codes, std::string help) {
  return {std::move(name), "CODE", std::move(help),
          Setter(ParsePolicyCode, [&codes](Code code) { codes.insert(code); }),
          /*repeatable=*/true};
}

template <typename Parser>
Setting ParserSetting(std::string name, const Parser*& variable,
                      const Parser* built_in, std::string help) {
  const auto parse =
      [built_in](absl::string_view text) -> absl::StatusOr<const Parser*> {
    const absl::StatusOr<bool> on = ParseSwitch(text);
    if (!on.ok()) return on.status();
    if (!*on || built_in != nullptr) return *on ? built_in : nullptr;
    return absl::InvalidArgumentError(
        "this build has no codecs; they need libjpeg-turbo, libspng and Little "
        "CMS");
  };
  return {std::move(name), "", std::move(help), Setter(parse, Into(variable))};
}

SettingGroup VerdictSettings(Options& options) {
  return {
      "Verdict",
      {FlagSetting("strict", options.strict, "Warnings reject"),
       FlagSetting("salvage", options.salvage,
                   "Repair the errors that have a salvage"),
       CodesSetting("deny", options.deny, "Reject on this code; repeatable"),
       CodesSetting("allow", options.allow,
                    "Accept or salvage this code; repeatable")}};
}

SettingGroup PictureSettings(Options& options) {
  const Parsers parsers = BuiltInParsers();
  return {"Picture",
          {FlagSetting("direct", options.direct,
                       "Write indexed pictures as 24-bit too"),
           FlagSetting("scrub", options.scrub,
                       "Draw the lowest bit of every colour at random"),
           FlagSetting("defuse", options.defuse,
                       "Take away the bytes that scripts need"),
           FlagSetting("spare-alpha", options.spare_alpha,
                       "Read the fourth byte of 32-bit BI_RGB as alpha"),
           FlagSetting("dib", options.dib,
                       "The input is a packed DIB, with no file header"),
           {"member", "N", "Take picture N (from 0) of a bitmap array",
            Setter(Between(0, std::numeric_limits<uint32_t>::max()),
                   Into(options.member))},
           ParserSetting("decode-embedded", options.embedded_decoder,
                         parsers.embedded_decoder,
                         "Decode a JPEG or PNG inside (third-party code)"),
           ParserSetting("apply-profile", options.profile_converter,
                         parsers.profile_converter,
                         "Convert from an ICC profile (third-party code)")}};
}

SettingGroup LimitSettings(Limits& limits) {
  return {
      "Limits (K, M, G and T are powers of 1024)",
      {SizeSetting("max-input-size", limits.max_input_size, "Bytes of input"),
       SizeSetting("max-side", limits.max_side, "Width or height"),
       SizeSetting("max-pixels", limits.max_pixels, "Width times height"),
       SizeSetting("max-expansion", limits.max_expansion,
                   "Decoded size over input size, past 16M")}};
}

}  // namespace

Setting FlagSetting(std::string name, bool& variable, std::string help) {
  return {std::move(name), "", std::move(help),
          Setter(ParseSwitch, Into(variable))};
}

Setting SizeSetting(std::string name, uint64_t& variable,
                    absl::string_view help) {
  return {std::move(name), "N", absl::StrCat(help, " [", variable, "]"),
          Setter(ParseSize, Into(variable))};
}

Setting NumberSetting(std::string name, uint32_t& variable, uint32_t least,
                      uint32_t most, absl::string_view help) {
  return {std::move(name), "N", absl::StrCat(help, " [", variable, "]"),
          Setter(Between(least, most), Into(variable))};
}

Setting SecondsSetting(std::string name, std::chrono::milliseconds& variable,
                       absl::string_view help) {
  constexpr uint32_t kDay = 24 * 60 * 60;
  return {std::move(name), "S",
          absl::StrCat(help, " [", variable / std::chrono::seconds(1), "]"),
          Setter(Between(1, kDay), [&variable](uint32_t seconds) {
            variable = std::chrono::seconds(seconds);
          })};
}

std::vector<SettingGroup> SettingsOf(Options& options) {
  return {VerdictSettings(options), PictureSettings(options),
          LimitSettings(options.limits)};
}

SettingGroup SettingsOf(sandbox::Config& config) {
  return {"Sandbox",
          {SecondsSetting("worker-timeout", config.timeout,
                          "Seconds that a worker has for a file"),
           SizeSetting("worker-memory", config.max_memory,
                       "Bytes that a worker may use"),
           NumberSetting("worker-files", config.max_calls, 1,
                         std::numeric_limits<uint32_t>::max(),
                         "Replace a worker after N files")}};
}

}  // namespace bmpsan

#include "common/header_value.h"

#include <algorithm>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/strip.h"

namespace bmpsan::multipart {
namespace {

bool IsTokenCharacter(char c) {
  return absl::ascii_isalnum(static_cast<unsigned char>(c)) ||
         absl::StrContains("!#$%&'*+-.^_`|~", c);
}

// Mail libraries leave these unquoted in a boundary.
bool IsBareCharacter(char c) {
  return IsTokenCharacter(c) || absl::StrContains("/:=?", c);
}

bool IsBlank(char c) { return c == ' ' || c == '\t'; }

absl::string_view TakeWhile(absl::string_view& text, bool (*wanted)(char)) {
  const auto count = static_cast<size_t>(
      std::find_if_not(text.begin(), text.end(), wanted) - text.begin());
  const absl::string_view taken = text.substr(0, count);
  text = text.substr(count);
  return taken;
}

// A backslash escapes only a quote or a backslash, because browsers send those
// of a Windows path as they are.
std::optional<std::string> TakeRestOfQuoted(absl::string_view& text) {
  std::string value;
  while (!absl::ConsumePrefix(&text, "\"")) {
    if (text.empty()) return std::nullopt;
    if (absl::StartsWith(text, "\\\"") || absl::StartsWith(text, "\\\\")) {
      text = text.substr(1);
    }
    value += text.at(0);
    text = text.substr(1);
  }
  return value;
}

std::optional<std::string> TakeParameterValue(absl::string_view& text) {
  if (absl::ConsumePrefix(&text, "\"")) return TakeRestOfQuoted(text);
  const absl::string_view bare = TakeWhile(text, IsBareCharacter);
  if (bare.empty()) return std::nullopt;
  return std::string(bare.data(), bare.size());
}

}  // namespace

std::optional<HeaderValue> ParseHeaderValue(absl::string_view text) {
  HeaderValue result;
  TakeWhile(text, IsBlank);
  result.kind = absl::AsciiStrToLower(TakeWhile(text, IsBareCharacter));
  for (TakeWhile(text, IsBlank); !text.empty(); TakeWhile(text, IsBlank)) {
    if (!absl::ConsumePrefix(&text, ";")) return std::nullopt;
    TakeWhile(text, IsBlank);
    if (text.empty()) break;
    const std::string name =
        absl::AsciiStrToLower(TakeWhile(text, IsTokenCharacter));
    if (name.empty() || !absl::ConsumePrefix(&text, "=")) return std::nullopt;
    std::optional<std::string> value = TakeParameterValue(text);
    if (!value || !result.parameters.emplace(name, *std::move(value)).second) {
      return std::nullopt;
    }
  }
  return result;
}

bool IsToken(absl::string_view text) {
  return !text.empty() &&
         std::all_of(text.begin(), text.end(), IsTokenCharacter);
}

}  // namespace bmpsan::multipart

#include "bmpsan/values.h"

#include <algorithm>
#include <cstddef>
#include <limits>
#include <numeric>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"

namespace bmpsan {
namespace {

constexpr std::string_view kPrefixes = "KMGT";

// SimpleAtoi alone would take a sign and spaces.
std::optional<uint64_t> ParseDigits(absl::string_view text) {
  uint64_t value = 0;
  if (!std::ranges::all_of(text, absl::ascii_isdigit) ||
      !absl::SimpleAtoi(text, &value)) {
    return std::nullopt;
  }
  return value;
}

size_t EditDistance(absl::string_view from, absl::string_view to) {
  std::vector<size_t> row(to.size() + 1);
  std::iota(row.begin(), row.end(), size_t{0});
  for (const char letter : from) {
    size_t diagonal = row[0]++;
    for (size_t i = 1; i < row.size(); ++i) {
      const size_t replaced = diagonal + (letter == to.at(i - 1) ? 0 : 1);
      diagonal = std::exchange(
          row[i], std::min({replaced, row[i] + 1, row[i - 1] + 1}));
    }
  }
  return row.back();
}

}  // namespace

absl::StatusOr<uint64_t> ParseSize(absl::string_view text) {
  const std::string upper = absl::AsciiStrToUpper(text);
  const size_t prefix = std::min(upper.find_first_of(kPrefixes), upper.size());
  const absl::string_view unit = absl::ClippedSubstr(upper, prefix + 1);
  const size_t shift =
      prefix == upper.size() ? 0 : 10 * (kPrefixes.find(upper[prefix]) + 1);
  const std::optional<uint64_t> value =
      unit.empty() || unit == "B" || unit == "IB"
          ? ParseDigits(text.substr(0, prefix))
          : std::nullopt;
  if (!value || *value > std::numeric_limits<uint64_t>::max() >> shift) {
    return absl::InvalidArgumentError(absl::StrCat(
        "'", text, "' is not a whole number below 2^64, such as 4096 or 64M"));
  }
  return *value << shift;
}

std::string FormatSize(uint64_t size) {
  std::string prefix;
  for (const char larger : kPrefixes) {
    if (size == 0 || size % 1024 != 0) break;
    size /= 1024;
    prefix = larger;
  }
  return absl::StrCat(size, prefix);
}

absl::StatusOr<uint32_t> ParseNumber(absl::string_view text, uint32_t least,
                                     uint32_t most) {
  const std::optional<uint64_t> value = ParseDigits(text);
  if (!value || *value < least || *value > most) {
    return absl::InvalidArgumentError(absl::StrCat(
        "'", text, "' is not a whole number from ", least, " to ", most));
  }
  return static_cast<uint32_t>(*value);
}

absl::StatusOr<bool> ParseSwitch(absl::string_view text) {
  const auto is_any = [text](std::initializer_list<absl::string_view> words) {
    return std::ranges::any_of(words, [text](absl::string_view word) {
      return absl::EqualsIgnoreCase(text, word);
    });
  };
  if (is_any({"true", "on", "yes", "1"})) return true;
  if (is_any({"false", "off", "no", "0"})) return false;
  return absl::InvalidArgumentError(
      absl::StrCat("'", text, "' is neither true nor false"));
}

absl::StatusOr<Code> ParseCode(absl::string_view name) {
  if (const std::optional<Code> code = FindCode(name)) return *code;
  std::vector<absl::string_view> names;
  for (const CodeInfo& info : Catalogue()) names.push_back(info.name);
  const std::string advice = DidYouMean(name, names);
  return absl::InvalidArgumentError(
      absl::StrCat("no code is named '", name, "'",
                   advice.empty() ? "; 'bmpsan explain' lists them" : advice));
}

std::string DidYouMean(absl::string_view typed,
                       absl::Span<const absl::string_view> known) {
  constexpr size_t kLongest = 64;  // Bounds the search.
  const auto distance = [typed](absl::string_view name) {
    return EditDistance(typed.substr(0, kLongest), name);
  };
  const auto* nearest = std::ranges::min_element(known, {}, distance);
  if (nearest == known.end() || distance(*nearest) > nearest->size() / 3) {
    return "";
  }
  return absl::StrCat("; did you mean ", *nearest, "?");
}

}  // namespace bmpsan

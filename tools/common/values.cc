#include "common/values.h"

#include <algorithm>
#include <cstddef>
#include <limits>
#include <numeric>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"

namespace bmpsan {
namespace {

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
      const size_t replaced = diagonal + (letter == to[i - 1] ? 0 : 1);
      diagonal = std::exchange(
          row[i], std::min({replaced, row[i] + 1, row[i - 1] + 1}));
    }
  }
  return row.back();
}

}  // namespace

absl::StatusOr<uint64_t> ParseSize(absl::string_view text) {
  const std::string lower = absl::AsciiStrToLower(text);
  absl::string_view digits = lower;
  int shift = 0;
  int power = 0;
  for (const char* prefix : {"k", "m", "g", "t"}) {
    power += 10;
    for (const char* unit : {"", "b", "ib"}) {
      if (shift == 0 &&
          absl::ConsumeSuffix(&digits, absl::StrCat(prefix, unit))) {
        shift = power;
      }
    }
  }
  const std::optional<uint64_t> value = ParseDigits(digits);
  if (!value || *value > std::numeric_limits<uint64_t>::max() >> shift) {
    return absl::InvalidArgumentError(absl::StrCat(
        "'", text, "' is not a whole number below 2^64, such as 4096 or 64M"));
  }
  return *value << shift;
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
  if (text == "true" || text == "1") return true;
  if (text == "false" || text == "0") return false;
  return absl::InvalidArgumentError(
      absl::StrCat("'", text, "' is neither true nor false"));
}

absl::StatusOr<Code> ParseCode(absl::string_view name) {
  if (const std::optional<Code> code = FindCode(name)) return *code;
  const auto distance = [&](const CodeInfo& info) {
    return EditDistance(name, info.name);
  };
  const CodeInfo nearest = std::ranges::min(Catalogue(), {}, distance);
  const std::string advice =
      distance(nearest) <= nearest.name.size() / 3
          ? absl::StrCat("did you mean ", nearest.name, "?")
          : "'bmpsan explain' lists them";
  return absl::InvalidArgumentError(
      absl::StrCat("no code is named '", name, "'; ", advice));
}

}  // namespace bmpsan

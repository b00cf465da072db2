// Tells a few bytes of code from as many of a dark photograph.

#ifndef BMPSAN_SCAN_READS_LIKE_CODE_H_
#define BMPSAN_SCAN_READS_LIKE_CODE_H_

#include <array>
#include <cstddef>
#include <cstdint>

#include "absl/strings/ascii.h"
#include "absl/strings/string_view.h"
#include "absl/strings/strip.h"
#include "bytes/span.h"

namespace bmpsan {

// A set of bytes that one load asks.
class Letters {
 public:
  constexpr explicit Letters(absl::string_view letters) {
    for (const char letter : letters) has_[static_cast<uint8_t>(letter)] = true;
  }
  bool Has(char letter) const { return has_[static_cast<uint8_t>(letter)]; }

 private:
  std::array<bool, 256> has_ = {};
};

// People write code in small letters and brackets. Noise that holds the tag is
// made of the values near it: digits, capitals and signs of comparison.
inline bool ReadsLikeCode(absl::string_view text) {
  static constexpr Letters kUsual("abcdefghijklmnopqrstuvwxyz $_'\"`()[]");
  size_t usual = 0;
  for (const char letter : text) usual += size_t{kUsual.Has(letter)};
  return usual * 3 >= text.size() * 2;
}

// A variable, a string or a call, with nothing else around it.
inline bool IsShapedLikeExpression(absl::string_view text) {
  static constexpr Letters kQuotes("'\"`");
  static constexpr Letters kName("abcdefghijklmnopqrstuvwxyz_.");
  if (text.size() < 3) return false;
  if (kQuotes.Has(text.at(0))) return Span(text).back() == text.at(0);
  const bool is_variable = absl::ConsumePrefix(&text, "$");
  size_t name_length = 0;
  while (name_length < text.size() && kName.Has(text.at(name_length))) {
    ++name_length;
  }
  if (name_length == text.size()) return is_variable;
  const char opening = text.at(name_length);
  return name_length > 0 &&
         ((opening == '(' && Span(text).back() == ')') ||
          (opening == '[' && Span(text).back() == ']' && is_variable));
}

// Whether the text between two tags is an expression or statements.
inline bool IsCode(absl::string_view text) {
  static constexpr Letters kSpaces(" \t\n\v\f\r");
  while (!text.empty() && kSpaces.Has(text.at(0))) text = text.substr(1);
  while (!text.empty() && kSpaces.Has(Span(text).back()))
    text = text.substr(0, text.size() - 1);
  const bool is_statement = absl::ConsumeSuffix(&text, ";") && text.size() >= 5;
  return (is_statement || IsShapedLikeExpression(text)) && ReadsLikeCode(text);
}

}  // namespace bmpsan

#endif  // BMPSAN_SCAN_READS_LIKE_CODE_H_

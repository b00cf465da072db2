#include "scan/text_rules.h"

#include <algorithm>
#include <array>
#include <string_view>

#include "scan/prefix_table.h"
#include "scan/words.h"

namespace bmpsan {
namespace {

bool IsText(uint8_t byte) {
  return (byte >= ' ' && byte <= '~') || (byte >= '\t' && byte <= '\r');
}

// Words of four letters or more, which match in any letter case.
class WordList {
 public:
  constexpr explicit WordList(Span<const absl::string_view> words)
      : words_(words) {
    for (size_t entry = 0; entry < words.size(); ++entry) {
      for (size_t i = 0; i < PrefixTable::kWidth; ++i) {
        const auto letter = static_cast<uint8_t>(words[entry].at(i));
        prefixes_.Admit(entry, i, letter);
        if (letter >= 'a' && letter <= 'z') {
          prefixes_.Admit(entry, i, letter ^ 0x20);
        }
      }
    }
  }

  bool Begins(Bytes text) const {
    return prefixes_.AnyMatches(text, [&](size_t entry) {
      const Bytes word = AsBytes(words_[entry]);
      if (word.size() > text.size()) return false;
      for (size_t i = PrefixTable::kWidth; i < word.size(); ++i) {
        if (ToLower(text[i]) != word[i]) return false;
      }
      return true;
    });
  }

  struct Search {
    bool found;
    Bytes text;  // If no word was found.
  };

  // Looks through the printable text after a tag's '<', up to the `tags`th '<'
  // that follows. Ending there keeps the scan linear: no byte is read for more
  // than `tags` tags.
  Search SearchAfterTag(const Reader& bytes, size_t tags = 1) const {
    const Bytes all = bytes.bytes().subspan(1);
    size_t at = 0;
    for (; at < all.size() && IsText(all[at]); ++at) {
      if (all[at] == '<' && --tags == 0) break;
      if (Begins(all.subspan(at))) return {true, {}};
    }
    return {false, all.first(at)};
  }

 private:
  Span<const absl::string_view> words_;
  PrefixTable prefixes_;
};

constexpr WordList kPhp(kPhpWords);
constexpr WordList kDirective(kDirectives);
constexpr WordList kServer(kServerWords);
constexpr WordList kJspAction(kJspActions);
constexpr WordList kMarkup(kMarkupWords);

class LetterSet {
 public:
  constexpr explicit LetterSet(std::string_view letters) {
    for (const char letter : letters) has_[static_cast<uint8_t>(letter)] = true;
  }
  bool Has(uint8_t byte) const { return has_[byte]; }

 private:
  std::array<bool, 256> has_ = {};
};

constexpr LetterSet kSpaces(" \t\n\v\f\r");

Bytes TrimStart(Bytes text) {
  while (!text.empty() && kSpaces.Has(text.front())) text.remove_prefix(1);
  return text;
}

// People write code in small letters and brackets. Noise that holds a tag is
// made of the values near it: digits, capitals and signs of comparison.
bool ReadsLikeCode(Bytes text) {
  static constexpr LetterSet kUsual("abcdefghijklmnopqrstuvwxyz $_'\"`()[]");
  size_t usual = 0;
  for (const uint8_t byte : text) usual += size_t{kUsual.Has(byte)};
  return usual * 3 >= text.size() * 2;
}

// A variable, a string or a call, with nothing else around it.
bool IsShapedLikeExpression(Bytes text) {
  static constexpr LetterSet kQuotes("'\"`");
  static constexpr LetterSet kName("abcdefghijklmnopqrstuvwxyz_.");
  if (text.size() < 3) return false;
  if (kQuotes.Has(text.front())) return text.back() == text.front();
  const bool is_variable = text.front() == '$';
  if (is_variable) text.remove_prefix(1);
  size_t name_length = 0;
  while (name_length < text.size() && kName.Has(text[name_length])) {
    ++name_length;
  }
  if (name_length == text.size()) return is_variable;
  const uint8_t opening = text[name_length];
  return name_length > 0 &&
         ((opening == '(' && text.back() == ')') ||
          (opening == '[' && text.back() == ']' && is_variable));
}

bool IsExpressionOrStatement(Bytes code) {
  code = TrimStart(code);
  while (!code.empty() && kSpaces.Has(code.back())) code.remove_suffix(1);
  const bool has_semicolon = !code.empty() && code.back() == ';';
  if (has_semicolon) code.remove_suffix(1);
  return ((has_semicolon && code.size() >= 5) ||
          IsShapedLikeExpression(code)) &&
         ReadsLikeCode(code);
}

// For a tag of three bytes, which `mark` and '>' close.
bool HasWordOrCode(const Reader& bytes, const WordList& words, uint8_t mark) {
  const auto [has_word, text] = words.SearchAfterTag(bytes);
  if (has_word) return true;
  for (size_t end = 2; end + 1 < text.size(); ++end) {
    if (text[end] == mark && text[end + 1] == '>') {
      return IsExpressionOrStatement(text.first(end).subspan(2));
    }
  }
  return false;
}

}  // namespace

bool IsPhpBlock(const Reader& bytes) {
  // Capitals lie close to "<?" in value, so only they come about by chance.
  if (AsText(bytes.Slice(2, 3).bytes()) != "PHP") return true;
  const Bytes start = bytes.Slice(5, 8).bytes();
  return (start.size() == 8 && ReadsLikeCode(start)) ||
         kPhp.SearchAfterTag(bytes).found;
}

bool IsPhpEcho(const Reader& bytes) { return HasWordOrCode(bytes, kPhp, '?'); }

bool IsPageDirective(const Reader& bytes) {
  return kDirective.Begins(TrimStart(bytes.bytes().subspan(3)));
}

bool IsServerCode(const Reader& bytes) {
  return HasWordOrCode(bytes, kServer, '%');
}

bool IsJspAction(const Reader& bytes) {
  return kJspAction.Begins(TrimStart(bytes.bytes().subspan(5)));
}

bool IsMarkup(const Reader& bytes) {
  const absl::string_view tag = AsText(bytes.Slice(0, 6).bytes());
  // The word may lie in the tag's own text or in that of the next two.
  return tag == "<html>" || tag == "<body>" ||
         kMarkup.SearchAfterTag(bytes, /*tags=*/3).found;
}

}  // namespace bmpsan

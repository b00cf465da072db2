#include "scan/confirm_text.h"

#include <array>
#include <cstddef>

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/strip.h"
#include "absl/types/span.h"
#include "scan/signatures.h"

namespace bmpsan {
namespace {

using Words = absl::Span<const absl::string_view>;

constexpr absl::string_view kPhpWords[] = {
    "$_get",    "$_post",  "$_request", "$_cookie",  "$_server", "$_files",
    "$globals", "$_=\"",   "$_='",      "${$_",      "echo ",    "print ",
    "print(",   "print_r", "printf(",   "eval(",     "exec(",    "system(",
    "passthru", "assert(", "popen(",    "proc_open", "phpinfo",  "include",
    "require",  "base64_", "file_get",  "file_put",  "readfile", "__halt_"};

constexpr absl::string_view kDirectives[] = {
    "page",        "taglib",   "include",  "language",   "import",
    "master",      "control",  "register", "webhandler", "webservice",
    "application", "assembly", "codepage"};

constexpr absl::string_view kServerWords[] = {
    "eval(",   "eval ",     "execute", "request", "response.",
    "runtime", "out.print", "system.", "java.",   "createobject",
    "server.", "session",   "process", "string ", "classloader"};

constexpr absl::string_view kJspActions[] = {
    "root",      "scriptlet", "expression", "declaration",
    "directive", "include",   "forward",    "usebean"};

constexpr absl::string_view kMarkupWords[] = {
    "xmlns",   "lang=",    "src=",   "href=",   "class=",  "style=",  "width=",
    "viewbox", "version=", "onload", "onerror", "onfocus", "onclick", "onmouse",
    "<head",   "<body",    "<title", "<meta",   "<script", "<rect",   "<path",
    "<circle", "<image",   "</html", "</body",  "</svg"};

// The text after a tag's '<', in lower case. It ends at a byte that is no text,
// or `tags` tags on: each byte is then looked at for so many tags at most, and
// a file full of near misses stays cheap.
class Text {
 public:
  Text(Reader bytes, size_t tags) {
    bytes.Take(1);
    for (const uint8_t byte : bytes.Take(letters_.size()).bytes()) {
      if (!absl::ascii_isprint(byte) && !absl::ascii_isspace(byte)) break;
      if (byte == '<' && --tags == 0) break;
      letters_[size_] = absl::ascii_tolower(byte);
      present_ |= BitOf(letters_[size_++]);
    }
  }

  absl::string_view view() const { return {letters_.data(), size_}; }

  bool HasAny(Words words) const {
    return absl::c_any_of(words, [this](absl::string_view word) {
      const uint64_t ends = BitOf(word.front()) | BitOf(word.back());
      return (present_ & ends) == ends && absl::StrContains(view(), word);
    });
  }

  bool BeginsWithAny(size_t skip, Words words) const {
    const absl::string_view rest =
        absl::StripLeadingAsciiWhitespace(absl::ClippedSubstr(view(), skip));
    return absl::c_any_of(words, [rest](absl::string_view word) {
      return absl::StartsWith(rest, word);
    });
  }

 private:
  static uint64_t BitOf(char letter) { return uint64_t{1} << (letter & 63); }

  std::array<char, kSignatureReach> letters_;
  uint64_t present_ = 0;  // Rules out most words without a search.
  size_t size_ = 0;
};

// People write code in small letters and brackets. Noise that holds the tag is
// made of the values near it: digits, capitals and signs of comparison.
bool ReadsLikeCode(absl::string_view text) {
  const auto usual = absl::c_count_if(text, [](char letter) {
    return absl::ascii_islower(static_cast<uint8_t>(letter)) ||
           absl::StrContains(" $_'\"`()[]", letter);
  });
  return static_cast<size_t>(usual) * 3 >= text.size() * 2;
}

// A variable, a string or a call, with nothing else around it.
bool IsExpression(absl::string_view text) {
  if (text.size() < 3 || !ReadsLikeCode(text)) return false;
  if (absl::StrContains("'\"`", text.front())) {
    return text.back() == text.front();
  }
  const bool is_variable = absl::ConsumePrefix(&text, "$");
  const size_t name_length =
      text.find_first_not_of("abcdefghijklmnopqrstuvwxyz_.");
  if (name_length == absl::string_view::npos) return is_variable;
  const char opening = text[name_length];
  return name_length > 0 &&
         ((opening == '(' && text.back() == ')') ||
          (opening == '[' && text.back() == ']' && is_variable));
}

// Whether an expression or statements lie between the 3-byte tag and `closing`.
bool EnclosesCode(Reader bytes, const Text& text, absl::string_view closing) {
  const size_t end = text.view().find(closing, 2);
  if (end == absl::string_view::npos) return false;
  absl::string_view body =
      absl::StripAsciiWhitespace(AsText(bytes.Slice(3, end - 2).bytes()));
  const bool is_statement = absl::ConsumeSuffix(&body, ";");
  return IsExpression(body) ||
         (is_statement && body.size() >= 5 && ReadsLikeCode(body));
}

}  // namespace

bool IsPhpBlock(Reader bytes) {
  // Capitals lie close to "<?" in value, so only they come about by chance.
  const absl::string_view name = AsText(bytes.Slice(2, 3).bytes());
  if (name != "PHP") return true;
  const Text text(bytes, 1);
  const absl::string_view start = AsText(bytes.Slice(5, 8).bytes());
  return text.HasAny(kPhpWords) || (start.size() == 8 && ReadsLikeCode(start));
}

bool IsPhpEcho(Reader bytes) {
  const Text text(bytes, 1);
  return text.HasAny(kPhpWords) || EnclosesCode(bytes, text, "?>");
}

bool IsPageDirective(Reader bytes) {
  return Text(bytes, 1).BeginsWithAny(2, kDirectives);
}

bool IsServerCode(Reader bytes) {
  const Text text(bytes, 1);
  return text.HasAny(kServerWords) || EnclosesCode(bytes, text, "%>");
}

bool IsJspAction(Reader bytes) {
  return Text(bytes, 1).BeginsWithAny(4, kJspActions);
}

bool IsMarkup(Reader bytes) {
  const absl::string_view tag = AsText(bytes.Slice(0, 6).bytes());
  return tag == "<html>" || tag == "<body>" ||
         Text(bytes, 3).HasAny(kMarkupWords);
}

}  // namespace bmpsan

#include "scan/signatures.h"

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "scan/confirm_binary.h"
#include "scan/confirm_text.h"

namespace bmpsan {
namespace {

bool Always(Reader /*bytes*/) { return true; }

constexpr absl::string_view kPhp = "a PHP script";
constexpr absl::string_view kServerPage = "a JSP or ASP page";
constexpr absl::string_view kHtml = "an HTML page";
constexpr absl::string_view kZip = "a ZIP or JAR archive";
constexpr absl::string_view kRar = "a RAR archive";
constexpr absl::string_view kPe = "a PE (Windows) program";

constexpr absl::string_view kSpace = " \t\r\n";
constexpr absl::string_view kAfterTag = " \t\r\n\f/>";
constexpr absl::string_view kExpression =
    " \t\r\n$`'\"@(_/abcdefghijklmnopqrstuvwxyz";

// Signatures that begin alike share a group, which keeps the filter sharp.
enum Group : uint8_t {
  kPhpTags,
  kPercentTags,
  kLongTags,
  kShortTags,
  kLetterP,
  kDosStubs,
  kMagics,
  kOtherMagics,
};

// clang-format off
constexpr Signature kSignatures[] = {
    {kPhp, "<?php", true, kSpace, IsPhpBlock, kPhpTags},
    {kPhp, "<?=", true, kExpression, IsPhpEcho, kPhpTags},
    {kPhp, "<? ", true, kExpression, IsPhpEcho, kPhpTags},

    {kServerPage, "<%@", true, " \t\r\nacilmprtw", IsPageDirective, kPercentTags},
    {kServerPage, "<%=", true, kExpression, IsServerCode, kPercentTags},
    {kServerPage, "<%!", true, kExpression, IsServerCode, kPercentTags},
    {kServerPage, "<% ", true, kExpression, IsServerCode, kPercentTags},
    {kServerPage, "<%\n", true, kExpression, IsServerCode, kPercentTags},
    {kServerPage, "<%\r", true, "\n", IsServerCode, kPercentTags},
    {kServerPage, "<%e", true, "vx", IsServerCode, kPercentTags},
    {kServerPage, "<%r", true, "eu", IsServerCode, kPercentTags},
    {kServerPage, "<%out.", true, "", IsServerCode, kPercentTags},
    {kServerPage, "<jsp:", true, "", IsJspAction, kShortTags},

    {"an HTML script", "<script", true, kAfterTag, Always, kLongTags},
    {kHtml, "<iframe", true, kAfterTag, Always, kLongTags},
    {kHtml, "<!doctype html", true, "", Always, kLongTags},
    {kHtml, "<html", true, kAfterTag, IsMarkup, kShortTags},
    {kHtml, "<body", true, kAfterTag, IsMarkup, kShortTags},
    {kHtml, "<img", true, kAfterTag, IsMarkup, kShortTags},
    {"an SVG image", "<svg", true, kAfterTag, IsMarkup, kLongTags},

    {kZip, "PK\3\4", false, "", IsZipEntry, kLetterP},
    {kZip, "PK\5\6", false, "", IsZipDirectoryEnd, kLetterP},
    {kPe, {"PE\0\0", 4}, false, "", IsPeHeader, kLetterP},
    {kPe, "MZ", false, {"\0\x80\x90P", 4}, IsDosStub, kDosStubs},
    {kRar, "Rar!\x1A\7", false, {"\0\1", 2}, Always, kMagics},
    {"a 7z archive", {"7z\xBC\xAF\x27\x1C\0", 7}, false, "", Always, kMagics},
    {"a PDF document", "%pdf-", true, "12", IsPdfHeader, kOtherMagics},
    {"an ELF program", "\177ELF", false, "\1\2", IsElfHeader, kMagics},
};
// clang-format on

constexpr Prefilter MakePrefilter() {
  Prefilter filter;
  for (const Signature& signature : kSignatures) {
    for (size_t at = 0; at < Prefilter::kWidth; ++at) {
      const auto admit = [&](char letter) {
        const auto value = static_cast<uint8_t>(letter);
        filter.Admit(signature.group, at, value);
        if (signature.any_case && letter >= 'a' && letter <= 'z') {
          filter.Admit(signature.group, at, value ^ 0x20U);
        }
      };
      if (at < signature.start.size()) {
        admit(signature.start[at]);
      } else if (at == signature.start.size() && !signature.next.empty()) {
        for (const char letter : signature.next) admit(letter);
      } else {
        for (int value = 0; value < 256; ++value) {
          admit(static_cast<char>(value));
        }
      }
    }
  }
  return filter;
}

constexpr Prefilter kPrefilter = MakePrefilter();

bool Begins(const Signature& signature, absl::string_view text) {
  const auto letter = [&](size_t at) {
    return signature.any_case
               ? absl::ascii_tolower(static_cast<uint8_t>(text[at]))
               : text[at];
  };
  const size_t length = signature.start.size();
  if (text.size() <= length) return false;
  for (size_t at = 0; at < length; ++at) {
    if (letter(at) != signature.start[at]) return false;
  }
  return signature.next.empty() ||
         absl::c_linear_search(signature.next, letter(length));
}

}  // namespace

absl::Span<const Signature> Signatures() { return kSignatures; }

const Prefilter& SignaturePrefilter() { return kPrefilter; }

const Signature* MatchSignature(Reader bytes) {
  bytes = bytes.Take(kSignatureReach);
  const uint32_t groups =
      kPrefilter.GroupsOf(Reader(bytes).TakeArray<Prefilter::kWidth>());
  for (const Signature& signature : kSignatures) {
    if ((groups >> signature.group & 1) != 0 &&
        Begins(signature, AsText(bytes.bytes())) && signature.confirm(bytes)) {
      return &signature;
    }
  }
  return nullptr;
}

}  // namespace bmpsan

// The rules of the signature scan, said plainly: every signature is tried at
// every place, a byte at a time. The scanner must find just what this does.
//
// Anyone who knows the rules can evade them. They miss a payload that is
// compressed or in UTF-16, code after a short tag unless a known word follows
// closely, a lone ZIP entry with an odd version or name (which 7z extracts),
// and formats with no rule here, such as shell, templates, tar and gzip.

#ifndef BMPSAN_TESTS_SUPPORT_NAIVE_SCAN_H_
#define BMPSAN_TESTS_SUPPORT_NAIVE_SCAN_H_

#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <optional>
#include <set>
#include <string>

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/strip.h"
#include "absl/types/span.h"
#include "scan/scanner.h"
#include "scan/words.h"

namespace bmpsan::naive {

using Words = absl::Span<const absl::string_view>;

struct Signature {
  absl::string_view kind;
  absl::string_view start;
  bool any_case;
  absl::string_view next;  // The bytes that may follow `start`; empty for any.
  bool (*confirm)(Reader bytes);
};

// The text after a tag's '<', in lower case. It ends at a byte that is no text,
// or `tags` tags on.
class Text {
 public:
  Text(Reader bytes, size_t tags) {
    bytes.Take(1);
    for (const uint8_t byte : bytes.bytes()) {
      if (!absl::ascii_isprint(byte) && !absl::ascii_isspace(byte)) break;
      if (byte == '<' && --tags == 0) break;
      letters_ += absl::ascii_tolower(byte);
    }
  }

  absl::string_view view() const { return letters_; }

  bool HasAny(Words words) const {
    return absl::c_any_of(words, [this](absl::string_view word) {
      return absl::StrContains(view(), word);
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
  std::string letters_;
};

inline bool ReadsLikeCode(absl::string_view text) {
  const auto usual = absl::c_count_if(text, [](char letter) {
    return absl::ascii_islower(static_cast<uint8_t>(letter)) ||
           absl::StrContains(" $_'\"`()[]", letter);
  });
  return static_cast<size_t>(usual) * 3 >= text.size() * 2;
}

// A variable, a string or a call, with nothing else around it.
inline bool IsExpression(absl::string_view text) {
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
inline bool EnclosesCode(Reader bytes, const Text& text,
                         absl::string_view closing) {
  const size_t end = text.view().find(closing, 2);
  if (end == absl::string_view::npos) return false;
  absl::string_view body =
      absl::StripAsciiWhitespace(AsText(bytes.Slice(3, end - 2).bytes()));
  const bool is_statement = absl::ConsumeSuffix(&body, ";");
  return IsExpression(body) ||
         (is_statement && body.size() >= 5 && ReadsLikeCode(body));
}

inline bool IsPhpBlock(Reader bytes) {
  // Capitals lie close to "<?" in value, so only they come about by chance.
  const absl::string_view name = AsText(bytes.Slice(2, 3).bytes());
  if (name != "PHP") return true;
  const Text text(bytes, 1);
  const absl::string_view start = AsText(bytes.Slice(5, 8).bytes());
  return text.HasAny(kPhpWords) || (start.size() == 8 && ReadsLikeCode(start));
}

inline bool IsPhpEcho(Reader bytes) {
  const Text text(bytes, 1);
  return text.HasAny(kPhpWords) || EnclosesCode(bytes, text, "?>");
}

inline bool IsPageDirective(Reader bytes) {
  return Text(bytes, 1).BeginsWithAny(2, kDirectives);
}

inline bool IsServerCode(Reader bytes) {
  const Text text(bytes, 1);
  return text.HasAny(kServerWords) || EnclosesCode(bytes, text, "%>");
}

inline bool IsJspAction(Reader bytes) {
  return Text(bytes, 1).BeginsWithAny(4, kJspActions);
}

inline bool IsMarkup(Reader bytes) {
  const absl::string_view tag = AsText(bytes.Slice(0, 6).bytes());
  return tag == "<html>" || tag == "<body>" ||
         Text(bytes, 3).HasAny(kMarkupWords);
}

inline uint32_t NumberAt(const Reader& bytes, size_t at, size_t width) {
  return bytes.Slice(at, width).Number(width);
}

inline bool IsOneOf(uint32_t value, std::initializer_list<uint32_t> known) {
  return absl::c_linear_search(known, value);
}

inline bool IsZipMethod(uint32_t method) {
  return IsOneOf(method, {0, 8, 9, 12, 14, 93, 95, 98, 99});
}

inline bool IsZipEntry(Reader bytes) {
  const uint32_t version = NumberAt(bytes, 4, 1);
  const uint32_t method = NumberAt(bytes, 8, 2);
  const uint32_t name_length = NumberAt(bytes, 26, 2);
  const uint32_t name_start = NumberAt(bytes, 30, 1);
  return version <= 63 && IsZipMethod(method) && name_length > 0 &&
         name_length < 512 && name_start >= ' ';
}

inline bool IsZipDirectoryEnd(Reader bytes) {
  constexpr uint32_t kSmallestEntry = 46;
  const uint32_t disk_numbers = NumberAt(bytes, 4, 4);
  const uint32_t entries_here = NumberAt(bytes, 8, 2);
  const uint32_t entries = NumberAt(bytes, 10, 2);
  const uint32_t directory_size = NumberAt(bytes, 12, 4);
  return disk_numbers == 0 && entries > 0 && entries == entries_here &&
         directory_size >= entries * kSmallestEntry;
}

inline bool IsPdfHeader(Reader bytes) {
  bytes.Take(6);  // "%PDF-1"
  if (bytes.U8() != '.') return false;
  const uint8_t minor = bytes.U8();
  return absl::ascii_isdigit(minor) || minor == '\n' || minor == '\r';
}

inline bool IsElfHeader(Reader bytes) {
  const uint32_t byte_order = NumberAt(bytes, 5, 1);
  const uint32_t version = NumberAt(bytes, 6, 1);
  return IsOneOf(byte_order, {1, 2}) && version == 1;
}

inline bool IsDosStub(Reader bytes) {
  constexpr uint32_t kPeMagic = 0x4550;
  const Reader header = bytes.Slice(NumberAt(bytes, 60, 4), 4);
  return header.offset() >= 54 && header.size() == 4 &&
         NumberAt(header, 0, 4) == kPeMagic;
}

inline bool IsPeHeader(Reader bytes) {
  const uint32_t machine = NumberAt(bytes, 4, 2);
  const uint32_t optional_magic = NumberAt(bytes, 24, 2);
  return bytes.offset() >= 54 &&
         IsOneOf(machine, {0x014C, 0x8664, 0xAA64, 0x01C0, 0x01C4, 0x0200}) &&
         IsOneOf(optional_magic, {0x010B, 0x020B});
}

inline bool Always(Reader /*bytes*/) { return true; }

inline constexpr absl::string_view kPhp = "php";
inline constexpr absl::string_view kServerPage = "jsp-or-asp";
inline constexpr absl::string_view kHtml = "html";
inline constexpr absl::string_view kZip = "zip";
inline constexpr absl::string_view kRar = "rar";
inline constexpr absl::string_view kPe = "pe";

inline constexpr absl::string_view kSpace = " \t\r\n";
inline constexpr absl::string_view kAfterTag = " \t\r\n\f/>";
inline constexpr absl::string_view kExpression =
    " \t\r\n$`'\"@(_/abcdefghijklmnopqrstuvwxyz";

// clang-format off
inline constexpr Signature kSignatures[] = {
    {kPhp, "<?php", true, kSpace, IsPhpBlock},
    {kPhp, "<?=", true, kExpression, IsPhpEcho},
    {kPhp, "<? ", true, kExpression, IsPhpEcho},

    {kServerPage, "<%@", true, " \t\r\nacilmprtw", IsPageDirective},
    {kServerPage, "<%=", true, kExpression, IsServerCode},
    {kServerPage, "<%!", true, kExpression, IsServerCode},
    {kServerPage, "<% ", true, kExpression, IsServerCode},
    {kServerPage, "<%\n", true, kExpression, IsServerCode},
    {kServerPage, "<%\r", true, "\n", IsServerCode},
    {kServerPage, "<%e", true, "vx", IsServerCode},
    {kServerPage, "<%r", true, "eu", IsServerCode},
    {kServerPage, "<%out.", true, "", IsServerCode},
    {kServerPage, "<jsp:", true, "", IsJspAction},

    {"script", "<script", true, kAfterTag, Always},
    {kHtml, "<iframe", true, kAfterTag, Always},
    {kHtml, "<!doctype html", true, "", Always},
    {kHtml, "<html", true, kAfterTag, IsMarkup},
    {kHtml, "<body", true, kAfterTag, IsMarkup},
    {kHtml, "<img", true, kAfterTag, IsMarkup},
    {"svg", "<svg", true, kAfterTag, IsMarkup},

    {kZip, "PK\3\4", false, "", IsZipEntry},
    {kZip, "PK\5\6", false, "", IsZipDirectoryEnd},
    {kPe, {"PE\0\0", 4}, false, "", IsPeHeader},
    {kPe, "MZ", false, {"\0\x80\x90P", 4}, IsDosStub},
    {kRar, "Rar!\x1A\7", false, {"\0\1", 2}, Always},
    {"7z", {"7z\xBC\xAF\x27\x1C\0", 7}, false, "", Always},
    {"pdf", "%PDF-", false, "12", IsPdfHeader},
    {"elf", "\177ELF", false, "\1\2", IsElfHeader},
};
// clang-format on

inline bool StartsHere(const Signature& signature, Reader bytes) {
  const absl::string_view text = AsText(bytes.bytes());
  if (text.size() <= signature.start.size()) return false;
  const auto letter = [&](size_t at) {
    return signature.any_case
               ? absl::ascii_tolower(static_cast<uint8_t>(text[at]))
               : text[at];
  };
  for (size_t at = 0; at < signature.start.size(); ++at) {
    if (letter(at) != signature.start[at]) return false;
  }
  return (signature.next.empty() ||
          absl::StrContains(signature.next, letter(signature.start.size()))) &&
         signature.confirm(bytes);
}

// The first header of a ZIP's directory, if some record leads to any.
inline std::optional<uint64_t> LinkedDirectory(const Reader& file) {
  std::set<uint64_t> headers;
  std::set<uint64_t> targets;
  const auto magic = [&](size_t at) {
    return AsText(file.Slice(at, 4).bytes());
  };
  for (size_t at = 0; at < file.size(); ++at) {
    if (NumberAt(file, at, 1) != 'P') continue;
    const auto field = [&](size_t skip, size_t width) -> uint64_t {
      return NumberAt(file, at + skip, width);
    };
    const auto lead_to = [&](uint64_t offset) {
      targets.insert(offset % ZipLinks::kOffsetBuckets);
    };
    const auto end = [&](uint64_t size, uint64_t offset) {
      if (size <= at) lead_to(at - size);
      if (offset <= at) lead_to(offset);
    };
    if (magic(at) == "PK\1\2") headers.insert(at);
    if (magic(at) == "PK\5\6") end(field(12, 4), field(16, 4));
    if (magic(at) == "PK\6\6") end(field(40, 4), field(48, 4));
    if (magic(at) == "PK\3\4" && IsZipMethod(NumberAt(file, at + 8, 2))) {
      lead_to(at + 30 + field(26, 2) + field(28, 2) + field(18, 4));
    }
    for (const size_t next : {at + 16, at + 24}) {
      if (magic(at) == "PK\7\10" && magic(next) == "PK\1\2") lead_to(next);
    }
  }
  for (const uint64_t header : headers) {
    if (targets.contains(header % ZipLinks::kOffsetBuckets)) {
      return *headers.begin();
    }
  }
  return std::nullopt;
}

inline Hits Search(Bytes bytes) {
  const Reader file(bytes);
  Hits hits;
  for (size_t at = 0; at < file.size(); ++at) {
    const Reader reach = file.Slice(at, kSignatureReach);
    for (const Signature& signature : kSignatures) {
      if (!StartsHere(signature, reach)) continue;
      hits.Note({{at, signature.start.size()}, signature.kind});
      break;
    }
  }
  if (const auto directory = LinkedDirectory(file); directory && !hits) {
    hits.Note({{*directory, 4}, kZip});
  }
  return hits;
}

inline bool Same(const Hits& a, const Hits& b) {
  const auto same = [](const Hit& x, const Hit& y) {
    return x.kind == y.kind && x.range.offset == y.range.offset &&
           x.range.length == y.range.length;
  };
  return a.count() == b.count() && absl::c_equal(a.listed(), b.listed(), same);
}

}  // namespace bmpsan::naive

#endif  // BMPSAN_TESTS_SUPPORT_NAIVE_SCAN_H_

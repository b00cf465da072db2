#include "scan/signatures.h"

#include <algorithm>
#include <array>

#include "absl/strings/ascii.h"
#include "scan/magic_numbers.h"
#include "scan/prefix_table.h"
#include "scan/text_rules.h"
#include "scan/zip_links.h"

namespace bmpsan {
namespace {

// Each of these rules asks whether the fields after a magic number make sense.

// A ZIP's local file header.
bool IsZipEntry(const Reader& bytes) {
  const uint32_t name_length = bytes.NumberAt<2>(26);
  if (name_length == 0 || name_length >= 512) return false;
  const uint32_t version = bytes.NumberAt<1>(4);
  const uint32_t name_start = bytes.NumberAt<1>(30);
  return version <= 63 && IsZipMethod(bytes.NumberAt<2>(8)) &&
         name_start >= ' ';
}

// One as archivers write it. ZipLinks finds the odd ones that readers accept.
bool IsZipDirectoryEnd(const Reader& bytes) {
  constexpr uint32_t kSmallestEntry = 46;
  const uint32_t disk_numbers = bytes.NumberAt<4>(4);
  const uint32_t entries_here = bytes.NumberAt<2>(8);
  const uint32_t entries = bytes.NumberAt<2>(10);
  const uint32_t directory_size = bytes.NumberAt<4>(12);
  return disk_numbers == 0 && entries > 0 && entries == entries_here &&
         directory_size >= entries * kSmallestEntry;
}

bool IsPdfHeader(const Reader& bytes) {
  // Readers accept a version with no minor number.
  const auto minor = static_cast<uint8_t>(bytes.NumberAt<1>(7));
  return bytes.NumberAt<1>(6) == '.' &&
         (absl::ascii_isdigit(minor) || minor == '\n' || minor == '\r');
}

bool IsElfHeader(const Reader& bytes) {
  const uint32_t byte_order = bytes.NumberAt<1>(5);
  const uint32_t version = bytes.NumberAt<1>(6);
  return (byte_order == 1 || byte_order == 2) && version == 1;
}

bool IsPeMagic(const Reader& bytes) {
  return bytes.offset() >= kEarliestPeHeader &&
         bytes.Slice(0, 4).Equals({'P', 'E', 0, 0});
}

// A longer stub is out of reach, but IsPeHeader finds what it points to.
bool IsDosStub(const Reader& bytes) {
  return IsPeMagic(bytes.Slice(bytes.NumberAt<4>(60), 4));
}

bool IsPeHeader(const Reader& bytes) {
  constexpr std::array<uint32_t, 6> kMachines = {0x014C, 0x8664, 0xAA64,
                                                 0x01C0, 0x01C4, 0x0200};
  const uint32_t optional_magic = bytes.NumberAt<2>(24);
  return IsPeMagic(bytes) &&
         (optional_magic == 0x010B || optional_magic == 0x020B) &&
         std::ranges::count(kMachines, bytes.NumberAt<2>(4)) > 0;
}

bool Always(const Reader& /*bytes*/) { return true; }

enum LetterCase : uint8_t { kExact, kAnyCase };

struct Signature {
  absl::string_view kind;
  absl::string_view start;  // In lower case, if it matches in any.
  LetterCase letter_case;
  ByteSet next;  // The bytes that may follow `start`.
  bool (*confirm)(const Reader& bytes);
  uint32_t group;  // In the prefilter.
};

constexpr ByteSet OneOf(absl::string_view bytes,
                        LetterCase letter_case = kAnyCase) {
  ByteSet set;
  for (const char byte : bytes) {
    set.insert(static_cast<uint8_t>(byte));
    if (letter_case == kAnyCase && byte >= 'a' && byte <= 'z') {
      set.insert(static_cast<uint8_t>(byte - 'a' + 'A'));
    }
  }
  return set;
}

constexpr absl::string_view kPhpScript = "php";
constexpr absl::string_view kServerPage = "jsp-or-asp";
constexpr absl::string_view kHtml = "html";
constexpr absl::string_view kRar = "rar";
constexpr absl::string_view kPe = "pe";

constexpr ByteSet kAnything = ~ByteSet();
constexpr ByteSet kSpace = OneOf(" \t\r\n");
constexpr ByteSet kAfterTag = OneOf(" \t\r\n\f/>");
constexpr ByteSet kExpression =
    OneOf(" \t\r\n$`'\"@(_/abcdefghijklmnopqrstuvwxyz");

// Signatures that begin alike share a group of the prefilter, so that it lets
// few other bytes through.
enum Group : uint8_t {
  kScriptTags,
  kLongTags,
  kShortTags,
  kLetterP,
  kDosStubs,
  kMagics,
  kOtherMagics,
  kWordsInP,
};

// clang-format off
constexpr Signature kSignatures[] = {
    {kPhpScript, "<?php", kAnyCase, kSpace, IsPhpBlock, kScriptTags},
    {kPhpScript, "<?=", kAnyCase, kExpression, IsPhpEcho, kScriptTags},
    {kPhpScript, "<? ", kAnyCase, kExpression, IsPhpEcho, kScriptTags},

    {kServerPage, "<%@", kAnyCase, OneOf(" \t\r\nacilmprtw"), IsPageDirective, kScriptTags},
    {kServerPage, "<%=", kAnyCase, kExpression, IsServerCode, kScriptTags},
    {kServerPage, "<%!", kAnyCase, kExpression, IsServerCode, kScriptTags},
    {kServerPage, "<% ", kAnyCase, kExpression, IsServerCode, kScriptTags},
    {kServerPage, "<%\n", kAnyCase, kExpression, IsServerCode, kScriptTags},
    {kServerPage, "<%\r", kAnyCase, OneOf("\n"), IsServerCode, kScriptTags},
    {kServerPage, "<%e", kAnyCase, OneOf("vx"), IsServerCode, kScriptTags},
    {kServerPage, "<%r", kAnyCase, OneOf("eu"), IsServerCode, kScriptTags},
    {kServerPage, "<%out.", kAnyCase, kAnything, IsServerCode, kScriptTags},
    {kServerPage, "<jsp:", kAnyCase, kAnything, IsJspAction, kShortTags},

    {"script", "<script", kAnyCase, kAfterTag, Always, kLongTags},
    {kHtml, "<iframe", kAnyCase, kAfterTag, Always, kLongTags},
    {kHtml, "<!doctype html", kAnyCase, kAnything, Always, kLongTags},
    {kHtml, "<html", kAnyCase, kAfterTag, IsMarkup, kShortTags},
    {kHtml, "<body", kAnyCase, kAfterTag, IsMarkup, kShortTags},
    {kHtml, "<img", kAnyCase, kAfterTag, IsMarkup, kShortTags},
    {"svg", "<svg", kAnyCase, kAfterTag, IsMarkup, kLongTags},

    {kZipKind, "PK\3\4", kExact, kAnything, IsZipEntry, kLetterP},
    {kZipKind, "PK\5\6", kExact, kAnything, IsZipDirectoryEnd, kLetterP},
    {kPe, {"PE\0\0", 4}, kExact, kAnything, IsPeHeader, kLetterP},
    {kPe, "MZ", kExact, OneOf({"\0\x80\x90P", 4}), IsDosStub, kDosStubs},
    {kRar, "Rar!\x1A\7", kExact, OneOf({"\0\1", 2}), Always, kMagics},
    {"7z", {"7z\xBC\xAF\x27\x1C\0", 7}, kExact, kAnything, Always, kMagics},
    {"pdf", "%PDF-", kExact, OneOf("12"), IsPdfHeader, kOtherMagics},
    {"elf", "\177ELF", kExact, OneOf("\1\2"), IsElfHeader, kMagics},
};
// clang-format on

// Calls `admit(position, byte)` for each byte that a signature can have at each
// of its first four positions.
constexpr void ForEachFirstByte(const Signature& signature, auto admit) {
  const size_t length = signature.start.size();
  for (size_t at = 0; at < Prefilter::kWidth; ++at) {
    const ByteSet admitted = at < length ? OneOf(signature.start.substr(at, 1),
                                                 signature.letter_case)
                             : at == length ? signature.next
                                            : kAnything;
    for (uint32_t value = 0; value < 256; ++value) {
      const auto byte = static_cast<uint8_t>(value);
      if (admitted.contains(byte)) admit(at, byte);
    }
  }
}

constexpr Prefilter MakePrefilter() {
  Prefilter filter;
  for (const Signature& signature : kSignatures) {
    ForEachFirstByte(signature, [&](size_t at, uint8_t byte) {
      filter.Admit(signature.group, at, byte);
    });
  }
  constexpr std::array<Group, std::size(kMagicNumbers)> kGroups = {
      kLetterP, kMagics, kOtherMagics, kWordsInP, kWordsInP, kLetterP, kMagics};
  for (size_t i = 0; i < kGroups.size(); ++i) {
    AdmitMagicNumber(Span(kMagicNumbers)[i], kGroups[i], filter);
  }
  return filter;
}

constexpr PrefixTable MakePrefixTable() {
  PrefixTable table;
  for (size_t entry = 0; entry < std::size(kSignatures); ++entry) {
    ForEachFirstByte(Span(kSignatures)[entry], [&](size_t at, uint8_t byte) {
      table.Admit(entry, at, byte);
    });
  }
  return table;
}

constexpr Prefilter kPrefilter = MakePrefilter();
static_assert(kPrefilter.SuitsQuickTest());
constexpr PrefixTable kSignaturePrefixes = MakePrefixTable();

// The prefix table has compared the first four bytes.
bool RestOfStartMatches(const Signature& signature, Bytes bytes) {
  const Bytes start = AsBytes(signature.start);
  if (bytes.size() <= start.size()) return false;
  for (size_t i = PrefixTable::kWidth; i < start.size(); ++i) {
    const uint8_t byte = bytes[i];
    if ((signature.letter_case == kAnyCase ? ToLower(byte) : byte) !=
        start[i]) {
      return false;
    }
  }
  return signature.next.contains(bytes[start.size()]);
}

}  // namespace

const Prefilter& SignaturePrefilter() { return kPrefilter; }

std::optional<Hit> MatchSignature(const Reader& bytes) {
  std::optional<Hit> hit;
  kSignaturePrefixes.AnyMatches(bytes.bytes(), [&](size_t entry) {
    const Signature& signature = Span(kSignatures)[entry];
    if (!RestOfStartMatches(signature, bytes.bytes()) ||
        !signature.confirm(bytes)) {
      return false;
    }
    hit = {{bytes.offset(), signature.start.size()}, signature.kind};
    return true;
  });
  return hit;
}

}  // namespace bmpsan

#include "scan/signatures.h"

#include <cstddef>
#include <cstdint>

#include "absl/container/inlined_vector.h"
#include "bytes/span.h"
#include "scan/confirm_binary.h"
#include "scan/confirm_text.h"
#include "scan/zip_links.h"

namespace bmpsan {
namespace {

struct Signature {
  absl::string_view kind;
  absl::string_view start;  // In lower case, if it matches in any.
  Search::Case letter_case;
  ByteSet next;  // The bytes that may follow `start`.
  // Tells the real thing from pixels that begin like it. Signatures that share
  // one stand together in the table, so that it runs once for them all.
  Places (*confirm)(Block& block, const Places& starts);
  uint32_t group;  // In the prefilter.
};

constexpr ByteSet OneOf(absl::string_view bytes,
                        Search::Case letter_case = Search::kAnyCase) {
  ByteSet set;
  for (const char byte : bytes) {
    set.insert(static_cast<uint8_t>(byte));
    if (letter_case == Search::kAnyCase && byte >= 'a' && byte <= 'z') {
      set.insert(static_cast<uint8_t>(byte - 'a' + 'A'));
    }
  }
  return set;
}

Places Always(Block& /*block*/, const Places& starts) { return starts; }

constexpr Search::Case kExact = Search::kExact;
constexpr Search::Case kAnyCase = Search::kAnyCase;

constexpr absl::string_view kPhp = "a PHP script";
constexpr absl::string_view kServerPage = "a JSP or ASP page";
constexpr absl::string_view kHtml = "an HTML page";
constexpr absl::string_view kRar = "a RAR archive";
constexpr absl::string_view kPe = "a PE (Windows) program";

constexpr ByteSet kAnything = ~ByteSet();
constexpr ByteSet kSpace = OneOf(" \t\r\n");
constexpr ByteSet kAfterTag = OneOf(" \t\r\n\f/>");
constexpr ByteSet kExpression =
    OneOf(" \t\r\n$`'\"@(_/abcdefghijklmnopqrstuvwxyz");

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
    {kPhp, "<?php", kAnyCase, kSpace, PhpBlocks, kPhpTags},
    {kPhp, "<?=", kAnyCase, kExpression, PhpEchoes, kPhpTags},
    {kPhp, "<? ", kAnyCase, kExpression, PhpEchoes, kPhpTags},

    {kServerPage, "<%@", kAnyCase, OneOf(" \t\r\nacilmprtw"), PageDirectives, kPercentTags},
    {kServerPage, "<%=", kAnyCase, kExpression, ServerCode, kPercentTags},
    {kServerPage, "<%!", kAnyCase, kExpression, ServerCode, kPercentTags},
    {kServerPage, "<% ", kAnyCase, kExpression, ServerCode, kPercentTags},
    {kServerPage, "<%\n", kAnyCase, kExpression, ServerCode, kPercentTags},
    {kServerPage, "<%\r", kAnyCase, OneOf("\n"), ServerCode, kPercentTags},
    {kServerPage, "<%e", kAnyCase, OneOf("vx"), ServerCode, kPercentTags},
    {kServerPage, "<%r", kAnyCase, OneOf("eu"), ServerCode, kPercentTags},
    {kServerPage, "<%out.", kAnyCase, kAnything, ServerCode, kPercentTags},
    {kServerPage, "<jsp:", kAnyCase, kAnything, JspActions, kShortTags},

    {"an HTML script", "<script", kAnyCase, kAfterTag, Always, kLongTags},
    {kHtml, "<iframe", kAnyCase, kAfterTag, Always, kLongTags},
    {kHtml, "<!doctype html", kAnyCase, kAnything, Always, kLongTags},
    {kHtml, "<html", kAnyCase, kAfterTag, Markup, kShortTags},
    {kHtml, "<body", kAnyCase, kAfterTag, Markup, kShortTags},
    {kHtml, "<img", kAnyCase, kAfterTag, Markup, kShortTags},
    {"an SVG image", "<svg", kAnyCase, kAfterTag, Markup, kLongTags},

    {kZipKind, "PK\3\4", kExact, kAnything, ZipEntries, kLetterP},
    {kZipKind, "PK\5\6", kExact, kAnything, ZipDirectoryEnds, kLetterP},
    {kPe, {"PE\0\0", 4}, kExact, kAnything, PeHeaders, kLetterP},
    {kPe, "MZ", kExact, OneOf({"\0\x80\x90P", 4}), DosStubs, kDosStubs},
    {kRar, "Rar!\x1A\7", kExact, OneOf({"\0\1", 2}), Always, kMagics},
    {"a 7z archive", {"7z\xBC\xAF\x27\x1C\0", 7}, kExact, kAnything, Always, kMagics},
    {"a PDF document", "%pdf-", kAnyCase, OneOf("12"), PdfHeaders, kOtherMagics},
    {"an ELF program", "\177ELF", kExact, OneOf("\1\2"), ElfHeaders, kMagics},
};
// clang-format on

constexpr void Admit(const Signature& signature, Prefilter& filter) {
  const size_t length = signature.start.size();
  for (size_t at = 0; at < Prefilter::kWidth; ++at) {
    const ByteSet admitted = at < length ? OneOf(signature.start.substr(at, 1),
                                                 signature.letter_case)
                             : at == length ? signature.next
                                            : kAnything;
    for (uint32_t value = 0; value < 256; ++value) {
      const auto byte = static_cast<uint8_t>(value);
      if (admitted.contains(byte)) filter.Admit(signature.group, at, byte);
    }
  }
}

constexpr Prefilter MakePrefilter() {
  Prefilter filter;
  for (const Signature& signature : kSignatures) Admit(signature, filter);
  for (const absl::string_view record : ZipLinks::kRecords) {
    Admit({kZipKind, record, kExact, kAnything, Always, kLetterP}, filter);
  }
  return filter;
}

constexpr Prefilter kPrefilter = MakePrefilter();
static_assert(kPrefilter.SuitsQuickTest());

// Notes those of `starts` that one of the signature's next bytes follows.
void NoteHits(const Signature& signature, const Block& block,
              const Places& starts, Hits& hits) {
  const size_t length = signature.start.size();
  uint64_t count = 0;
  size_t first = 0;
  starts.ForEach([&](size_t at) {
    const auto next = static_cast<uint8_t>(block.Number<1>(at + length));
    const bool is_hit =
        at + length < block.size() && signature.next.contains(next);
    count += uint64_t{is_hit};
    first = is_hit ? at : first;
  });
  if (count > 0) {
    hits.Note({{block.offset() + first, length}, signature.kind}, count);
  }
}

struct Suspect {
  const Signature* signature;
  Places starts;
};

// The signatures of a family share their `confirm`.
void JudgeFamily(Span<const Suspect> family, Block& block, const Places& places,
                 Hits& hits) {
  if (family.empty()) return;
  Places all = family.front().starts;
  for (const Suspect& other : family.subspan(1)) all = all | other.starts;
  const Places confirmed =
      family.front().signature->confirm(block, all & places);
  if (!confirmed) return;
  for (const Suspect& suspect : family) {
    NoteHits(*suspect.signature, block, suspect.starts & confirmed, hits);
  }
}

}  // namespace

const Prefilter& SignaturePrefilter() { return kPrefilter; }

void MatchSignatures(Block& block, const Places& places, Hits& hits) {
  const uint32_t groups = block.GroupsOf(kPrefilter);
  absl::InlinedVector<Suspect, 8> family;
  for (const Signature& signature : kSignatures) {
    if ((groups >> signature.group & 1) == 0) continue;
    const Places starts = block.Find(
        {{signature.start}, signature.letter_case, Search::kFirstByte});
    if (!starts) continue;
    if (!family.empty() &&
        Span(family)[0].signature->confirm != signature.confirm) {
      JudgeFamily(family, block, places, hits);
      family.clear();
    }
    family.push_back({&signature, starts});
  }
  JudgeFamily(family, block, places, hits);
}

}  // namespace bmpsan

#include "write/defuse.h"

#include <algorithm>
#include <cstddef>
#include <string_view>

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/string_view.h"
#include "bytes/reader.h"
#include "simd/kernels.h"

namespace bmpsan {
namespace {

constexpr ByteSet SetOf(std::string_view values, ByteSet set = {}) {
  for (const char value : values) set.insert(static_cast<uint8_t>(value));
  return set;
}

// No page, server script or PDF can do without <, and no template without {.
constexpr ByteSet kAlwaysBanned = SetOf("<{");

// What a header has begun cannot be ended without one of these. A browser drops
// a tag that is not closed, and no language runs a part of a statement.
constexpr char kClosers[] = ">;}";

// No string, comment or regular expression of JavaScript ends without one of
// these. E2 begins the line separators U+2028 and U+2029 in UTF-8.
constexpr char kJavaScriptClosers[] = "\n\r\"'/`\xE2";

// The page that loads a script chooses its encoding. In GB18030 the two line
// separators are 81 36 A6 35 and 81 36 A6 36.
constexpr char kGb18030Closers[] = "\xA6";

constexpr size_t kFileSizeAt = 2;
constexpr size_t kImageSizeAt = 34;
constexpr size_t kResolutionAt = 38;
constexpr size_t kResolutionEnd = 46;

// Each of the next five functions tests how `text` begins.

bool OpensScript(absl::string_view text) {
  static constexpr absl::string_view kPairs[] = {"<?", "<%", "{{",
                                                 "{%", "${", "#{"};
  return absl::c_linear_search(kPairs, text.substr(0, 2));
}

bool OpensScriptOrTag(absl::string_view text) {
  return OpensScript(text) ||
         (text.size() >= 2 && text.at(0) == '<' &&
          absl::ascii_isalpha(static_cast<uint8_t>(text.at(1))));
}

// Whether a string, a comment or a regular expression may begin. "--" is part
// of the comments "<!--" and "-->".
bool OpensJavaScriptText(absl::string_view text) {
  return text.find_first_of("\"'`/") == 0 || absl::StartsWith(text, "--");
}

bool OpensLineComment(absl::string_view text) {
  return absl::StartsWith(text, "//") || absl::StartsWith(text, "--");
}

// What no ban can make harmless: PHP, which before 7.4 skips zero bytes and
// can end in a label, with no closer; another script that gets past the next
// zero byte inside a comment or a string; or a whole magic number of ZIP or 7z.
bool CannotBeDefused(absl::string_view text) {
  if (absl::StartsWith(text, "<?")) return true;
  text = text.substr(0, text.find('\0'));
  if (OpensScript(text)) return text.find_first_of("\"'`#/", 2) != text.npos;
  const auto is_low = [&](size_t at) {
    return text.at(at) > 0 && text.at(at) <= 8;
  };
  return absl::StartsWith(text, "7z\xBC\xAF") ||
         (absl::StartsWith(text, "PK") && text.size() >= 4 && is_low(2) &&
          is_low(3));
}

// Whether `holds` from some character on.
bool MatchesAtAnyOffset(Reader bytes, bool (*holds)(absl::string_view text)) {
  while (!bytes.empty()) {
    const absl::string_view text = AsText(bytes.bytes());
    if (bytes.U8() > ' ' && holds(text)) return true;
  }
  return false;
}

Reader Between(const HeaderBytes& header, size_t from, size_t to) {
  return Reader(header.bytes()).Slice(from, to - from);
}

void ClearFieldsWithOpeners(CanonicalHeader& header) {
  header.writes_image_size = true;
  const HeaderBytes plain(header);
  if (MatchesAtAnyOffset(Between(plain, kResolutionAt, kResolutionEnd),
                         OpensScriptOrTag)) {
    header.resolution = {};
  }
  // An opener may begin in biSizeImage and go on in the resolution.
  const HeaderBytes resolved(header);
  const Reader image_size = Between(resolved, kImageSizeAt, kResolutionEnd);
  header.writes_image_size =
      !MatchesAtAnyOffset(image_size, OpensScriptOrTag) &&
      !MatchesAtAnyOffset(image_size, CannotBeDefused);
}

// The values that could end what `header` begins, and those that always go. The
// 8-bit grey ramp holds them all, and so can close a tag or a string. That is
// harmless: it is the same in every file, each entry ends in a zero byte, and
// it comes before the rows, so what it closes holds no pixel.
ByteSet BannedAfter(const HeaderBytes& header) {
  ByteSet banned = kAlwaysBanned;
  if (MatchesAtAnyOffset(Between(header, 0, kImageSizeAt), OpensScriptOrTag)) {
    banned = SetOf(kClosers, banned);
  }
  // JavaScript reads from byte 0, and the zero bytes after bfSize are a syntax
  // error unless it has opened something by then.
  if (MatchesAtAnyOffset(Between(header, kFileSizeAt, kFileSizeAt + 4),
                         OpensJavaScriptText)) {
    banned = SetOf(kJavaScriptClosers, banned);
    if (MatchesAtAnyOffset(Between(header, 0, kResolutionEnd),
                           OpensLineComment)) {
      banned = SetOf(kGb18030Closers, banned);
    }
  }
  return banned;
}

}  // namespace

Defusal DefuseHeader(CanonicalHeader& header) {
  ClearFieldsWithOpeners(header);
  const HeaderBytes bytes(header);
  return {.banned = BannedAfter(bytes),
          .header_cannot_be_defused = MatchesAtAnyOffset(
              Between(bytes, 0, kImageSizeAt), CannotBeDefused)};
}

Palette DefusePalette(const Palette& palette, const ByteSet& banned) {
  Palette defused;
  BestKernels().defuse(banned, AsBytes(palette), AsBytes(defused));
  // Each entry ends in a zero byte, so the only magic number that can lie in a
  // palette is "PE" and two zeros.
  constexpr Colour kLettersPe = 'P' | 'E' << 8;
  for (Colour& colour : defused) {
    if ((colour & 0xFFFF) == kLettersPe) colour ^= 1;
    if (colour >> 8 == kLettersPe) colour ^= 1 << 8;
  }
  return defused;
}

// Headers stand between the members' rows, so one could close what another has
// opened, with pixels inside. JavaScript stops at byte 0, which is zero.
Defusal DefuseIcon(const CanonicalIcon& icon) {
  const std::vector<uint8_t> bytes = icon.Headers();
  const Reader headers(bytes);
  const bool opens = MatchesAtAnyOffset(headers, OpensScriptOrTag);
  const bool closes =
      AsText(bytes).find_first_of(kClosers) != absl::string_view::npos;
  return {
      .banned = opens ? SetOf(kClosers, kAlwaysBanned) : kAlwaysBanned,
      .header_cannot_be_defused =
          (opens && closes) || MatchesAtAnyOffset(headers, CannotBeDefused)};
}

}  // namespace bmpsan

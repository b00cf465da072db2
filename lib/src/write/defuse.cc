#include "write/defuse.h"

#include <algorithm>
#include <cstddef>
#include <string_view>

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/string_view.h"
#include "bytes/reader.h"

namespace bmpsan {
namespace {

constexpr ByteSet SetOf(std::string_view values, ByteSet set = {}) {
  for (const char value : values) set.insert(static_cast<uint8_t>(value));
  return set;
}

// A byte of each way to begin: RAR; PDF and ASP; tags; ZIP, PE and phar;
// templates; ELF; 7z.
constexpr ByteSet kOpeners = SetOf("\x1A%<P{\x7F\xBC");

// What a header has begun cannot be ended without one of these. A browser drops
// a tag that is not closed, and no language runs a part of a statement.
constexpr char kClosers[] = ">;}";
constexpr ByteSet kOpenersAndClosers = SetOf(kClosers, kOpeners);

constexpr size_t kImageSizeAt = 34;
constexpr size_t kResolutionAt = 38;

// Each of the next three speaks of the start of `text`.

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

// A script that gets past the next zero byte inside a comment or a string, or a
// whole magic number of ZIP or 7z.
bool IsPayload(absl::string_view text) {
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
bool Somewhere(Reader bytes, bool (*holds)(absl::string_view text)) {
  while (!bytes.empty()) {
    const absl::string_view text = AsText(bytes.bytes());
    if (bytes.U8() > ' ' && holds(text)) return true;
  }
  return false;
}

Reader Between(const HeaderBytes& preamble, size_t from, size_t to) {
  return Reader(preamble.bytes()).Slice(from, to - from);
}

}  // namespace

Defusal DefuseForm(CanonicalHeader& header) {
  constexpr size_t kEnd = kResolutionAt + 8;
  header.states_image_size = true;
  const HeaderBytes plain(header);
  if (std::ranges::any_of(
          Between(plain, kResolutionAt, kEnd).bytes(),
          [](uint8_t byte) { return kOpeners.contains(byte); })) {
    header.resolution = {};
  }
  // What biSizeImage begins, the resolution can go on with.
  const HeaderBytes resolved(header);
  const Reader image_size = Between(resolved, kImageSizeAt, kEnd);
  header.states_image_size = !Somewhere(image_size, OpensScriptOrTag) &&
                             !Somewhere(image_size, IsPayload);

  const Reader sizes = Between(plain, 0, kImageSizeAt);
  return {.banned = Somewhere(sizes, OpensScriptOrTag) ? kOpenersAndClosers
                                                       : kOpeners,
          .header_is_payload = Somewhere(sizes, IsPayload)};
}

// Headers stand between the members' rows, so one could close what another has
// opened, with pixels inside.
Defusal DefuseIcon(const CanonicalIcon& icon) {
  const std::vector<uint8_t> bytes = icon.Headers();
  const Reader headers(bytes);
  const bool opens = Somewhere(headers, OpensScriptOrTag);
  const bool closes =
      AsText(bytes).find_first_of(kClosers) != absl::string_view::npos;
  return {
      .banned = opens ? kOpenersAndClosers : kOpeners,
      .header_is_payload = (opens && closes) || Somewhere(headers, IsPayload)};
}

}  // namespace bmpsan

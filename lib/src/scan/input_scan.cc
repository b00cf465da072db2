#include "scan/input_scan.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "bytes/saturating.h"

namespace bmpsan {
namespace {

// A file that begins "BM/*" is JavaScript if the comment closes and the name BM
// is then assigned to. The output cannot be one: its size is even, and '/' odd.
bool IsScriptPolyglot(Window& window) {
  if (AsText(window.View(0, 4).bytes()) != "BM/*") return false;
  const Input& input = window.input();
  for (uint64_t from = 4; from < input.size(); from += input.band_size()) {
    const size_t found =
        AsText(window.View(from, input.band_size() + 1).bytes()).find("*/");
    if (found == absl::string_view::npos) continue;
    const absl::string_view after = absl::StripLeadingAsciiWhitespace(
        AsText(window.View(from + found + 2, kSignatureReach).bytes()));
    return absl::StartsWith(after, "=");
  }
  return false;
}

}  // namespace

bool InputScan::Cover(Reader bytes, size_t length) {
  length = std::min(length, bytes.size());
  if (length == 0) return true;
  const ByteRange before = covered_.value_or(ByteRange{bytes.offset(), 0});
  covered_ = {std::min(before.offset, bytes.offset()), before.length + length};
  const size_t inner = length - std::min(length, kSignatureReach);
  inner_ = scanner_.Scan(bytes, inner);
  bytes.Take(inner);
  return scanner_.Scan(bytes, length - inner).clean() && inner_.clean();
}

void InputScan::ScanBetween(Window& window, uint64_t from, uint64_t to) {
  while (from < to && window.input().status().ok()) {
    const size_t length =
        std::min(ClampToSize(to - from), window.input().band_size());
    scanner_.Scan(window.View(from, length + kSignatureReach), length);
    from += length;
  }
}

void InputScan::Finish(Window& window, Findings& findings) {
  const ByteRange covered = covered_.value_or(ByteRange{});
  ScanBetween(window, 0, covered.offset);
  const bool is_polyglot = IsScriptPolyglot(window);
  ScanBetween(window, covered.end(), window.input().size());
  scanner_.Finish();
  Hits hits = scanner_.hits();
  if (is_polyglot) hits.Note({{2, 2, "bfSize"}, "a BMP/JavaScript polyglot"});
  if (!hits) return;
  const Hit& first = hits.first();
  findings.Add(Code::kPayloadInInput,
               {.range = first.range, .count = hits.count()},
               absl::StrCat("the file holds the signature of ", first.kind,
                            " at offset ", first.range.offset));
}

}  // namespace bmpsan

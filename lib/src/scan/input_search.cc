#include "scan/input_search.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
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

void SearchBetween(Window& window, uint64_t from, uint64_t to, Scanner& scanner,
                   HitVisitor visit) {
  while (from < to && window.input().CheckCancelled().ok()) {
    const size_t length =
        std::min(ClampToSize(to - from), window.input().band_size());
    scanner.Scan(window.View(from, length + kSignatureReach), length, visit);
    from += length;
  }
}

}  // namespace

CleanPrefix InputSearch::AddPixels(const Reader& pixels) {
  if (pixels.empty()) return {};
  const ByteRange piece = {pixels.offset(), pixels.size()};
  const ByteRange before = searched_.value_or(ByteRange{piece.offset, 0});
  if (piece.offset != before.end() && piece.end() != before.offset) return {};
  searched_ = {std::min(before.offset, piece.offset),
               before.length + piece.length};

  const auto note = [this](const Hit& hit) {
    hits_.all.Note(hit);
    hits_.in_pixels.Note(hit);
  };
  const bool ends_file = piece.end() == seams_.input().size();
  const size_t inside =
      ClampToSize(SaturatingSub(piece.length, kSignatureReach));
  const size_t seam = ends_file ? 0 : pixels.size() - inside;
  const size_t clean_size = scanner_.Scan(pixels, pixels.size() - seam, note);
  if (seam > 0) {
    scanner_.Scan(seams_.View(piece.end() - seam, seam + kSignatureReach), seam,
                  note);
  }
  // A PE header that is ignored here would count at its offset in the output.
  if (piece.offset < kEarliestPeHeader) return {};
  // The last bytes are left out, since others may follow them in the output.
  return {pixels.bytes(), std::min(clean_size, inside)};
}

InputHits InputSearch::Finish(Window& window,
                              Span<const ByteRange> pixel_data) {
  const auto note = [&](const Hit& hit) {
    hits_.all.Note(hit);
    if (std::ranges::any_of(pixel_data, [&](const ByteRange& range) {
          return range.contains(hit.range.offset);
        })) {
      hits_.in_pixels.Note(hit);
    }
  };
  const ByteRange searched = searched_.value_or(ByteRange{});
  SearchBetween(window, 0, searched.offset, scanner_, note);
  if (IsScriptPolyglot(window)) note({{2, 2, "bfSize"}, "javascript"});
  SearchBetween(window, searched.end(), window.input().size(), scanner_, note);
  scanner_.Finish(note);
  return hits_;
}

}  // namespace bmpsan

#include "scan/payload_scan.h"

#include <algorithm>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "bytes/saturating.h"
#include "report/wording.h"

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

void InputScan::OnBand(Reader bytes, size_t length) {
  last_clean_band_ = {};
  const ByteRange band = {bytes.offset(), std::min(length, bytes.size())};
  const ByteRange before = scanned_.value_or(ByteRange{band.offset, 0});
  // What is scanned stays one range, which grows at either end.
  if (band.offset != before.end() && band.end() != before.offset) return;
  scanned_ = {std::min(before.offset, band.offset),
              before.length + band.length};
  if (scanner_.Scan(bytes, length)) {
    last_clean_band_ = bytes.Take(length).bytes();
  }
}

void InputScan::ScanBetween(Window& window, uint64_t from, uint64_t to) {
  while (from < to && window.input().CheckCancelled().ok()) {
    const size_t length =
        std::min(ClampToSize(to - from), window.input().band_size());
    scanner_.Scan(window.View(from, length + kSignatureReach), length);
    from += length;
  }
}

Hits InputScan::Finish(Window& window, Findings& findings) {
  const ByteRange scanned = scanned_.value_or(ByteRange{});
  ScanBetween(window, 0, scanned.offset);
  const bool is_polyglot = IsScriptPolyglot(window);
  ScanBetween(window, scanned.end(), window.input().size());
  scanner_.Finish();
  Hits hits = scanner_.hits();
  if (is_polyglot) hits.Note({{2, 2, "bfSize"}, "javascript"});
  if (!hits) return hits;
  const Hit first = hits.first();
  findings.Add(Code::kPayloadInInput,
               {.range = first.range, .count = hits.count()},
               absl::StrCat("the file holds the signature of ",
                            DescribePayload(first.kind), " at offset ",
                            first.range.offset));
  return hits;
}

absl::Status ScanningSink::Begin(uint64_t size) {
  size_ = size;
  input_scan_.last_clean_band_ = {};
  return sink_ != nullptr ? sink_->Begin(size) : absl::OkStatus();
}

absl::Status ScanningSink::Write(absl::Span<const uint8_t> bytes) {
  const Bytes clean = std::exchange(input_scan_.last_clean_band_, {});
  const bool is_same_memory =
      bytes.data() == clean.data() && bytes.size() == clean.size();
  if (is_same_memory || written_ >= rules_.defused_from) {
    scanner_.FeedEdgesOnly(bytes);
  } else {
    scanner_.Feed(bytes);
  }
  written_ += bytes.size();
  if (written_ == size_) scanner_.Finish();
  return sink_ == nullptr || blocked() ? absl::OkStatus() : sink_->Write(bytes);
}

}  // namespace bmpsan

#include "scan/scanner.h"

#include <algorithm>

#include "simd/kernels.h"

namespace bmpsan {
namespace {

// Skips what the prefilter clears, and visits the rest a block at a time, with
// the places in it that are among the first `length` and decided by it.
template <typename Visit>
void ForEachSuspectBlock(Reader bytes, size_t length, Visit visit) {
  length = std::min(length, bytes.size());
  while (length > 0) {
    const size_t skip = BestKernels().skip_clean(
        SignaturePrefilter(),
        bytes.Slice(0, length + Prefilter::kWidth - 1).bytes());
    if (skip >= length) return;
    bytes.Take(skip);
    const size_t decided = std::min(length - skip, Block::kDecided);
    Block block(bytes);
    visit(block, Places::Before(decided));
    bytes.Take(decided);
    length -= skip + decided;
  }
}

}  // namespace

Stretch Scanner::Scan(Reader bytes, size_t length) {
  Stretch stretch = {bytes.offset()};
  ForEachSuspectBlock(bytes, length, [&](Block& block, const Places& places) {
    MatchSignatures(block, places, stretch.hits);
    if (stretch.hits) return;  // Finish will not ask for the links.
    stretch.has_zip_records |= zip_links_.Note(block, places);
  });
  if (stretch.hits) hits_.Note(stretch.hits.first(), stretch.hits.count());
  return stretch;
}

void Scanner::Adopt(Reader bytes, size_t length, const Stretch& known) {
  if (known.hits) {
    Hit first = known.hits.first();
    first.range.offset = bytes.offset() + (first.range.offset - known.offset);
    hits_.Note(first, known.hits.count());
  } else if (known.has_zip_records && !hits_) {
    // Where they lead depends on where they stand.
    ForEachSuspectBlock(bytes, length, [&](Block& block, const Places& places) {
      zip_links_.Note(block, places);
    });
  }
}

void Scanner::Finish() {
  // An archive that is written by the book has been counted already.
  if (hits_) return;
  if (const auto directory = zip_links_.Directory()) {
    hits_.Note({{*directory, ZipLinks::kHeader.size()}, kZipKind});
  }
}

void StreamScanner::Hold(Reader bytes) {
  held_size_ += bytes.CopyTo(Span(held_).subspan(held_size_));
}

void StreamScanner::ScanHeld(size_t length) {
  scanner_.Scan(Reader(Bytes(held_).first(held_size_), held_offset_), length);
  held_offset_ += length;
}

void StreamScanner::Feed(Bytes piece, bool known_clean, const Stretch* known) {
  Reader bytes(piece, held_offset_ + held_size_);
  Hold(bytes.Slice(0, kSignatureReach));
  if (held_size_ > kSignatureReach) {
    const size_t decided = held_size_ - kSignatureReach;
    ScanHeld(decided);
    CopyBytes(Bytes(held_).subspan(decided, kSignatureReach), held_);
    held_size_ = kSignatureReach;
  }
  if (piece.size() <= kSignatureReach) return;

  // All before the piece is decided now, and it decides most of itself.
  const size_t decided = piece.size() - kSignatureReach;
  if (known != nullptr) {
    scanner_.Adopt(bytes, decided, *known);
  } else if (!known_clean) {
    scanner_.Scan(bytes, decided);
  }
  bytes.Take(decided);
  held_offset_ = bytes.offset();
  held_size_ = 0;
  Hold(bytes);
}

void StreamScanner::Finish() {
  ScanHeld(held_size_);
  held_size_ = 0;
  scanner_.Finish();
}

}  // namespace bmpsan

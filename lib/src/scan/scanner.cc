#include "scan/scanner.h"

#include <algorithm>

#include "scan/magic_numbers.h"
#include "simd/kernels.h"

namespace bmpsan {

size_t Scanner::Scan(Reader bytes, size_t length, HitVisitor visit) {
  size_t clean_size = length;
  const auto try_candidate = [&](size_t at) {
    const Reader candidate = bytes.Slice(at, kSignatureReach);
    const std::optional<Hit> hit = MatchSignature(candidate);
    if (hit || StartsWithMagicNumber(candidate.bytes())) {
      clean_size = std::min(clean_size, at);
    }
    if (hit) {
      found_any_ = true;
      visit(*hit);
    }
    if (candidate.NumberAt<2>(0) == ('P' | 'K' << 8)) {
      zip_links_.Note(candidate);
    }
  };
  BestKernels().find_candidates(
      SignaturePrefilter(),
      bytes.Slice(0, length + Prefilter::kWidth - 1).bytes(), try_candidate);
  return clean_size;
}

void Scanner::Finish(HitVisitor visit) const {
  // A well-formed archive has been counted already.
  if (found_any_) return;
  if (const auto directory = zip_links_.Directory()) {
    visit({{*directory, 4}, kZipKind});
  }
}

void StreamScanner::Scan(const Reader& bytes, size_t length) {
  scanner_.Scan(bytes, length, [this](const Hit& hit) { hits_.Note(hit); });
}

void StreamScanner::Hold(Reader bytes) {
  held_size_ += bytes.CopyTo(Span(held_).subspan(held_size_));
}

void StreamScanner::ScanHeld(size_t length) {
  Scan(Reader(Bytes(held_).first(held_size_), held_offset_), length);
  held_offset_ += length;
}

void StreamScanner::Feed(Bytes piece, const CleanPrefix& clean) {
  Reader bytes(piece, held_offset_ + held_size_);
  Hold(bytes.Slice(0, kSignatureReach));
  if (held_size_ > kSignatureReach) {
    const size_t decided = held_size_ - kSignatureReach;
    ScanHeld(decided);
    CopyBytes(Bytes(held_).subspan(decided, kSignatureReach), held_);
    held_size_ = kSignatureReach;
  }
  if (piece.size() <= kSignatureReach) return;

  // All before the piece is scanned now. Its own last bytes have to wait.
  const size_t decided = piece.size() - kSignatureReach;
  const size_t skipped = std::min(clean.SizeIn(piece), decided);
  bytes.Take(skipped);
  Scan(bytes, decided - skipped);
  bytes.Take(decided - skipped);
  held_offset_ = bytes.offset();
  held_size_ = 0;
  Hold(bytes);
}

void StreamScanner::Finish() {
  ScanHeld(held_size_);
  held_size_ = 0;
  scanner_.Finish([this](const Hit& hit) { hits_.Note(hit); });
}

}  // namespace bmpsan

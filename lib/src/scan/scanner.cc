#include "scan/scanner.h"

#include <algorithm>

#include "bytes/saturating.h"
#include "simd/kernels.h"

namespace bmpsan {

void Scanner::Scan(Reader bytes, size_t length, HitVisitor visit) {
  // After a candidate, this many positions are tested one by one. Candidates
  // tend to lie close together, and the vector loop is slow to start.
  constexpr size_t kScalarRun = 16;
  constexpr size_t kWidth = Prefilter::kWidth;
  const Prefilter& filter = SignaturePrefilter();
  const Bytes all = bytes.Slice(0, length + kWidth - 1).bytes();
  const size_t end = ClampToSize(SaturatingSub(all.size(), kWidth - 1));

  for (size_t at = 0; at < end;) {
    at += BestKernels().skip_clean(filter, all.subspan(at));
    for (size_t stop = at + kScalarRun; at < std::min(stop, end); ++at) {
      if (filter.GroupsOf(all.subspan(at, kWidth)) == 0) continue;
      const Reader candidate = bytes.Slice(at, kSignatureReach);
      if (const std::optional<Hit> hit = MatchSignature(candidate)) {
        found_any_ = true;
        visit(*hit);
      }
      if (candidate.NumberAt<2>(0) == ('P' | 'K' << 8)) {
        zip_links_.Note(candidate);
      }
      stop = at + kScalarRun;
    }
  }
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

void StreamScanner::Feed(Bytes piece) {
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
  Scan(bytes, decided);
  bytes.Take(decided);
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

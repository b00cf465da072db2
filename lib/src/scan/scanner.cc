#include "scan/scanner.h"

#include <algorithm>

#include "simd/kernels.h"

namespace bmpsan {

void Scan(Reader bytes, size_t length, Hits& hits) {
  const Kernels& kernels = BestKernels();
  Reader starts = bytes.Slice(0, length + Prefilter::kWidth - 1);
  while (true) {
    const size_t skip =
        kernels.find_candidate(SignaturePrefilter(), starts.bytes());
    if (skip == starts.size()) return;
    bytes.Take(skip);
    if (const Signature* signature = MatchSignature(bytes)) {
      hits.Note({{bytes.offset(), signature->start.size()}, signature->kind});
    }
    bytes.Take(1);
    starts.Take(skip + 1);
  }
}

void StreamScanner::Hold(Reader bytes) {
  held_size_ += bytes.CopyTo(absl::MakeSpan(held_).subspan(held_size_));
}

void StreamScanner::ScanHeld(size_t length) {
  Scan(Reader(Bytes(held_.data(), held_size_), held_offset_), length, hits_);
  held_offset_ += length;
}

void StreamScanner::Feed(Bytes piece, bool known_clean) {
  Reader bytes(piece, held_offset_ + held_size_);
  Hold(bytes.Slice(0, kSignatureReach));
  if (held_size_ > kSignatureReach) {
    const size_t decided = held_size_ - kSignatureReach;
    ScanHeld(decided);
    std::copy_n(held_.begin() + decided, kSignatureReach, held_.begin());
    held_size_ = kSignatureReach;
  }
  if (piece.size() <= kSignatureReach) return;

  // All before the piece is decided now, and it decides most of itself.
  const size_t decided = piece.size() - kSignatureReach;
  if (!known_clean) Scan(bytes, decided, hits_);
  bytes.Take(decided);
  held_offset_ = bytes.offset();
  held_size_ = 0;
  Hold(bytes);
}

void StreamScanner::Finish() {
  ScanHeld(held_size_);
  held_size_ = 0;
}

}  // namespace bmpsan

#include "write/defuse_rows.h"

#include <algorithm>
#include <string_view>

#include "simd/kernels.h"

namespace bmpsan {
namespace {

// The values that a flip turns into some byte of a magic number.
constexpr ByteSet kOneFlipFromMagic = [] {
  ByteSet values;
  for (const MagicNumber& magic : kMagicNumbers) {
    for (const std::string_view byte : magic) {
      for (const char value : byte) {
        values.insert(static_cast<uint8_t>(value ^ 1));
      }
    }
  }
  return values;
}();

bool HoldsMagicNumber(Bytes bytes) {
  bool found = false;
  BestKernels().find_candidates(kMagicNumberFilter, bytes,
                                [&](size_t /*at*/) { found = true; });
  return found;
}

bool FlipMagicNumbers(MutableBytes bytes) {
  bool found = false;
  BestKernels().find_candidates(kMagicNumberFilter, bytes, [&](size_t at) {
    bytes[at] ^= 1;
    found = true;
  });
  return found;
}

}  // namespace

Bytes RowDefuser::Defuse(Bytes piece, bool is_last, const CleanPrefix& clean,
                         Sink* lender) {
  const size_t size = held_size_ + piece.size();
  MutableBytes bytes;
  if (lender != nullptr) bytes = lender->Lend(size);
  if (bytes.size() != size) bytes = buffer_.Get(size);
  const MutableBytes fresh = bytes.subspan(held_size_);
  CopyBytes(Bytes(held_).first(held_size_), bytes);
  moved_any_ |= BestKernels().defuse(banned_, piece, fresh);
  moved_any_ |= FlipMagicNumbers(bytes.at_most(held_size_ + held_.size()));
  const bool stays_clean = !banned_.Intersects(kOneFlipFromMagic);
  moved_any_ |=
      FlipMagicNumbers(fresh.subspan(stays_clean ? clean.SizeIn(piece) : 0));
  held_size_ = is_last ? 0 : std::min(held_.size(), bytes.size());
  CopyBytes(bytes.last(held_size_), held_);
  return bytes.first(bytes.size() - held_size_);
}

bool RowChecker::Accept(Bytes piece, const CleanPrefix& clean) {
  constexpr size_t kOverlap = kMagicNumberSize - 1;
  const Bytes start = piece.at_most(kOverlap);
  std::array<uint8_t, 2 * kOverlap> room = {};
  const MutableBytes seam = Span(room).first(kOverlap + start.size());
  CopyBytes(last_bytes_, seam);
  CopyBytes(start, seam.subspan(kOverlap));
  CopyBytes((piece.size() > kOverlap ? piece : seam).last(kOverlap),
            last_bytes_);
  return BestKernels().find_outside(permitted_, piece) == piece.size() &&
         !HoldsMagicNumber(seam) &&
         !HoldsMagicNumber(piece.subspan(clean.SizeIn(piece)));
}

}  // namespace bmpsan

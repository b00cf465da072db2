#include "parse/ledger.h"

#include <algorithm>
#include <tuple>

#include "absl/strings/str_format.h"
#include "report/wording.h"

namespace bmpsan {

void Ledger::Add(Part part, ByteRange range, uint32_t member) {
  if (range.length > 0) claims_.push_back({part, range, member});
}

void Ledger::AddPixels(const Bitmap& bitmap, uint64_t length) {
  Add(Part::kPixels, {bitmap.pixels.offset, length}, bitmap.member);
  CheckDeclaredSize(bitmap, length);
}

void Ledger::CheckDeclaredSize(const Bitmap& bitmap, uint64_t length) {
  if (!bitmap.declared_size) return;
  const uint32_t declared = bitmap.declared_size->bits();
  if (declared == length) return;
  if (declared == 0 && IsUncompressed(bitmap.image.compression)) return;
  if (bitmap.image.container == Container::kWindowsIcon) {
    if (IsEmbedded(bitmap.image.compression)) {
      return CheckEntryLength(*bitmap.declared_size, length);
    }
    if (declared == length + DimensionsOf(bitmap.image).mask_size()) return;
  }
  if (declared > length &&
      IsAlignment({bitmap.pixels.offset + length, declared - length})) {
    return;
  }
  findings_.Add(Code::kImageSizeMismatch,
                bitmap.declared_size->Expected(ClampToSigned(length)),
                absl::StrFormat("biSizeImage is %d, but the pixels take %s",
                                declared, Count(length, "byte")));
}

void Ledger::CheckEntryLength(const Field& declared, uint64_t length) {
  if (declared.bits() == length) return;
  findings_.Add(
      Code::kIconEntryMismatch, declared.Expected(ClampToSigned(length)),
      absl::StrFormat("the entry's length is %d, but its member has %s",
                      declared.value, Count(length, "byte")));
}

bool Ledger::InHeaders(uint64_t offset) const {
  return std::any_of(claims_.begin(), claims_.end(), [&](const Claim& claim) {
    return IsHeader(claim.part) && claim.range.offset <= offset &&
           offset < claim.range.end();
  });
}

uint64_t Ledger::RoomAt(uint64_t offset) const {
  uint64_t end = window_.input().size();
  for (const Claim& claim : claims_) {
    if (claim.range.offset >= offset) end = std::min(end, claim.range.offset);
  }
  return SaturatingSub(end, offset);
}

bool Ledger::IsAlignment(ByteRange range) {
  if (range.length > 3) return false;
  const Reader bytes = window_.View(range.offset, ClampToSize(range.length));
  return bytes.size() == range.length && bytes.AllZero();
}

void Ledger::Settle() {
  std::sort(claims_.begin(), claims_.end(), [](const Claim& a, const Claim& b) {
    return std::tie(a.range.offset, a.part, a.member) <
           std::tie(b.range.offset, b.part, b.member);
  });
  uint64_t covered = 0;
  bool after_pixels = false;
  const auto parts = claims_;  // A copy, because settling appends claims.
  for (const Claim& claim : parts) {
    SettleUnclaimed({covered, SaturatingSub(claim.range.offset, covered)},
                    after_pixels);
    if (claim.range.end() > covered) {
      covered = claim.range.end();
      after_pixels = claim.part == Part::kPixels;
    }
  }
  SettleUnclaimed({covered, SaturatingSub(window_.input().size(), covered)},
                  after_pixels);
}

void Ledger::SettleUnclaimed(ByteRange range, bool after_pixels) {
  if (range.length == 0) return;
  const Finding finding = {range, ClampToSigned(range.length), 0};
  if (after_pixels && IsAlignment(range)) {
    Add(Part::kPadding, range, 0);
    findings_.Add(
        Code::kAlignmentPadding, finding,
        "the pixels are followed by " + Count(range.length, "zero byte"));
  } else if (range.end() == window_.input().size()) {
    Add(Part::kTrailer, range, 0);
    findings_.Add(Code::kTrailingData, finding,
                  absl::StrFormat("the file goes on for %s after its last part",
                                  Count(range.length, "byte")));
  } else {
    Add(Part::kGap, range, 0);
    findings_.Add(Code::kGapBeforePixels, finding,
                  absl::StrFormat("a gap of %s belongs to no part of the file",
                                  Count(range.length, "byte")));
  }
}

}  // namespace bmpsan

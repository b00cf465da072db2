#ifndef BMPSAN_PARSE_LEDGER_H_
#define BMPSAN_PARSE_LEDGER_H_

#include <cstdint>

#include "absl/container/inlined_vector.h"
#include "bmpsan/inspect.h"
#include "bytes/input.h"
#include "parse/layout.h"
#include "report/findings.h"

namespace bmpsan {

// Whether it is made of fields.
constexpr bool IsHeader(Part part) {
  return part <= Part::kMasks || part == Part::kIconDirectory;
}

// Accounts for every byte of the file. Each part claims its bytes as it is
// found, and what is left over at the end is foreign.
class Ledger {
 public:
  struct Claim {
    Part part;
    ByteRange range;
    uint32_t member;
  };

  Ledger(Window& window, Findings& findings)
      : window_(window), findings_(findings) {}

  // `range` lies in the file. Claims may overlap: members share pixel data.
  void Add(Part part, ByteRange range, uint32_t member);

  // Claims pixel data that is complete, and holds biSizeImage to its length.
  void AddPixels(const Bitmap& bitmap, uint64_t length);

  // Holds biSizeImage to `length`.
  void CheckDeclaredSize(const Bitmap& bitmap, uint64_t length);

  // Holds an entry of a Windows icon to the length of its member.
  void CheckEntryLength(const Field& declared, uint64_t length);

  // Whether `offset` lies in a header or in masks.
  bool InHeaders(uint64_t offset) const;

  // How many bytes lie from `offset` to the next part, or to the file's end.
  uint64_t RoomAt(uint64_t offset) const;

  // Reports what no part has claimed, and enters it as padding, gap or trailer.
  void Settle();

  Span<const Claim> claims() const { return claims_; }

 private:
  bool IsAlignment(ByteRange range);
  void SettleUnclaimed(ByteRange range, bool after_pixels);

  Window& window_;
  Findings& findings_;
  absl::InlinedVector<Claim, 6> claims_;
};

}  // namespace bmpsan

#endif  // BMPSAN_PARSE_LEDGER_H_

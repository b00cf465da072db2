#ifndef BMPSAN_DECODE_INDEX_CHECK_H_
#define BMPSAN_DECODE_INDEX_CHECK_H_

#include <cstddef>
#include <cstdint>

#include "bytes/reader.h"
#include "parse/layout.h"
#include "report/findings.h"
#include "simd/tables.h"

namespace bmpsan {

// Looks for indexes past the end of a short palette.
class IndexCheck {
 public:
  explicit IndexCheck(const Bitmap& bitmap);

  // A row as it is stored, which may be cut short.
  void CheckRow(Reader row, RowFormat format);

  // Only asks, and counts no fault. The indexes are as stored, or a byte each.
  bool InRange(Bytes indexes) const;

  // Indexes of a byte each, which came from `range`.
  void CheckIndexes(Bytes indexes, ByteRange range);

  void Finish(Findings& findings) const;

 private:
  void AddValidBytes(uint32_t prefix, uint32_t pixels, uint32_t depth);
  bool Check(uint32_t index, ByteRange range);

  uint32_t palette_size_;
  bool needed_;
  ByteSet valid_bytes_;  // Those whose pixels are all in range.
  Occurrences<> faults_;
};

}  // namespace bmpsan

#endif  // BMPSAN_DECODE_INDEX_CHECK_H_

#ifndef BMPSAN_PARSE_ROOM_H_
#define BMPSAN_PARSE_ROOM_H_

#include <algorithm>
#include <cstdint>

#include "absl/container/inlined_vector.h"
#include "bytes/saturating.h"
#include "parse/context.h"

namespace bmpsan {

// The bytes that are still free for the parts of one picture. A palette, rows,
// a stream or a mask ends where its room does, so no byte is read as two parts
// of the picture. Different pictures may share anything but headers.
class Room {
 public:
  // Leaves out every header, and the parts of `member` that have been found.
  Room(const ParseContext& context, uint32_t member)
      : file_size_(context.input.size()) {
    for (const FilePart& each : context.parts.all()) {
      if (IsHeader(each.part) || each.member == member) Exclude(each.range);
    }
  }

  void Exclude(ByteRange range) {
    if (range.length > 0) taken_.push_back(range);
  }

  // The free bytes from `offset` on. There are none if that byte is taken.
  ByteRange At(uint64_t offset) const {
    uint64_t end = file_size_;
    for (const ByteRange& range : taken_) {
      if (range.end() > offset) end = std::min(end, range.offset);
    }
    return {offset, SaturatingSub(end, offset)};
  }

 private:
  uint64_t file_size_;
  absl::InlinedVector<ByteRange, 6> taken_;
};

}  // namespace bmpsan

#endif  // BMPSAN_PARSE_ROOM_H_

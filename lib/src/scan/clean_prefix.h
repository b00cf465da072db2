#ifndef BMPSAN_SCAN_CLEAN_PREFIX_H_
#define BMPSAN_SCAN_CLEAN_PREFIX_H_

#include <cstddef>

#include "bytes/span.h"

namespace bmpsan {

// The first positions of some bytes in memory, at none of which a signature or
// a magic number begins. Most rows are written as they are stored, so this
// lets the search of the input stand in for that of the output.
class CleanPrefix {
 public:
  CleanPrefix() = default;
  CleanPrefix(Bytes bytes, size_t size) : bytes_(bytes), size_(size) {}

  // Zero unless `piece` is those very bytes. A converted row is elsewhere.
  size_t SizeIn(Bytes piece) const {
    const bool is_same =
        piece.data() == bytes_.data() && piece.size() == bytes_.size();
    return is_same ? size_ : 0;
  }

 private:
  Bytes bytes_;
  size_t size_ = 0;
};

}  // namespace bmpsan

#endif  // BMPSAN_SCAN_CLEAN_PREFIX_H_

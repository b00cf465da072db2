// Keeps banned bytes and magic numbers out of rows that come in pieces. A magic
// number may lie across two pieces.

#ifndef BMPSAN_WRITE_DEFUSE_ROWS_H_
#define BMPSAN_WRITE_DEFUSE_ROWS_H_

#include <array>
#include <cstddef>
#include <cstdint>

#include "bmpsan/io.h"
#include "bytes/span.h"
#include "scan/clean_prefix.h"
#include "scan/magic_numbers.h"
#include "simd/tables.h"

namespace bmpsan {

// Flips the lowest bit of each banned byte, and then that of the first byte of
// each magic number.
class RowDefuser {
 public:
  explicit RowDefuser(const ByteSet& banned) : banned_(banned) {}

  // Returns the defused bytes that are final, which are valid until the next
  // call. They lie in memory from `lender`, if it lends enough. Unless the
  // piece is the last, three bytes are held back for the next call.
  Bytes Defuse(Bytes piece, bool is_last, const CleanPrefix& clean = {},
               Sink* lender = nullptr);

  bool moved_any() const { return moved_any_; }

 private:
  ByteSet banned_;
  Buffer buffer_;
  std::array<uint8_t, kMagicNumberSize - 1> held_ = {};
  size_t held_size_ = 0;
  bool moved_any_ = false;
};

// Tells whether a RowDefuser would leave rows as they are.
class RowChecker {
 public:
  explicit RowChecker(const ByteSet& banned) : permitted_(~banned) {}

  // False if `piece` has a banned byte, or completes a magic number.
  [[nodiscard]] bool Accept(Bytes piece, const CleanPrefix& clean = {});

 private:
  ByteSet permitted_;
  // No magic number begins with the zeros that this starts as.
  std::array<uint8_t, kMagicNumberSize - 1> last_bytes_ = {};
};

}  // namespace bmpsan

#endif  // BMPSAN_WRITE_DEFUSE_ROWS_H_

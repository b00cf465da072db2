#ifndef BMPSAN_DECODE_RLE_WALKER_H_
#define BMPSAN_DECODE_RLE_WALKER_H_

#include <cstdint>

#include "bytes/input.h"
#include "decode/rle_validator.h"
#include "parse/layout.h"
#include "parse/rle_command.h"

namespace bmpsan {

// Takes a cursor through a bitmap's RLE commands, and has each one judged.
class RleWalker {
 public:
  RleWalker(const Bitmap& bitmap, Input& input)
      : depth_(bitmap.image.bits_per_pixel),
        window_(input, input.band_size()),
        judge_(bitmap.image) {}

  // The data from the cursor on: a whole command, unless the file ends first.
  Reader Ahead(const RowStream::Cursor& cursor) {
    return window_.ViewAtLeast(cursor.position, kLongestRleCommand);
  }

  // Shows `visit` the command at the cursor, and then moves the cursor past it.
  template <typename Visit>
  void Step(RowStream::Cursor& cursor, Visit visit) {
    Reader bytes = Ahead(cursor);
    const RawRleCommand command = TakeRleCommand(bytes, depth_);
    visit(command);
    judge_.Follow(command, cursor);
  }

  const RleValidator& judge() const { return judge_; }

 private:
  uint32_t depth_;
  Window window_;
  RleValidator judge_;
};

}  // namespace bmpsan

#endif  // BMPSAN_DECODE_RLE_WALKER_H_

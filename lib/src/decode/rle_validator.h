#ifndef BMPSAN_DECODE_RLE_VALIDATOR_H_
#define BMPSAN_DECODE_RLE_VALIDATOR_H_

#include <cstdint>
#include <optional>

#include "bmpsan/report.h"
#include "decode/formats.h"
#include "decode/rle_padding.h"
#include "parse/rle_command.h"
#include "report/findings.h"

namespace bmpsan {

// Takes a cursor through a bitmap's RLE commands, and checks each one against
// the picture's bounds.
class RleValidator {
 public:
  RleValidator(const Bitmap& bitmap, Input& input);

  // The data from the cursor on: a whole command, unless the data ends first.
  Reader Ahead(const RowStream::Cursor& cursor) {
    return window_.ViewAtLeast(cursor.position, kLongestRleCommand)
        .Take(ClampToSize(bitmap_.pixels.end() - cursor.position));
  }

  // Shows `visit` the command at the cursor, checks it, and moves past it.
  template <typename Visit>
  void Step(RowStream::Cursor& cursor, Visit visit) {
    Reader bytes = Ahead(cursor);
    RawRleCommand command = TakeRleCommand(bytes, depth_);
    if (may_invert_padding() &&
        IsOddLiteralAtEndOfRow(command, cursor.x, width_)) {
      RetakeIfPaddingIsInverted(cursor, command);
    }
    visit(command);
    Validate(command, cursor);
  }

  // Whether an odd literal that ends a row has to go through Step.
  bool may_invert_padding() const { return padding_ != RlePadding::kUsual; }

  // Whether the data ended before the picture did.
  bool truncated() const { return static_cast<bool>(truncated_); }

  void Report(Findings& findings) const;

 private:
  // A command at fault, and where it was met.
  struct Fault {
    ByteRange range;
    uint64_t x = 0;
    uint64_t y = 0;
    // How far it moves the cursor. For a run, dx is its number of pixels.
    uint64_t dx = 0;
    uint64_t dy = 0;
  };

  void RetakeIfPaddingIsInverted(const RowStream::Cursor& cursor,
                                 RawRleCommand& literal);
  bool IsComplete(const RowStream::Cursor& cursor) const;
  void Validate(const RawRleCommand& command, RowStream::Cursor& cursor);
  void ValidateRun(const RawRleCommand& command, RowStream::Cursor& cursor);
  void ValidateDelta(const RawRleCommand& command, RowStream::Cursor& cursor);
  void ValidateEndOfFile(const RawRleCommand& command,
                         RowStream::Cursor& cursor);
  void ReportOverruns(Findings& findings) const;

  const Bitmap& bitmap_;
  Input& input_;
  Window window_;
  uint32_t depth_;
  uint64_t width_;
  uint64_t padded_width_;
  uint64_t height_;
  // Of odd literals that end a row. Absent until the first is met, so that a
  // file without one is not read twice.
  std::optional<RlePadding> padding_;
  Occurrences<> wrong_pad_;
  Occurrences<Fault> into_padding_;
  Occurrences<Fault> run_overrun_;
  Occurrences<Fault> delta_overrun_;
  Occurrences<Fault> rows_overrun_;
  Occurrences<Fault> skipped_;
  Occurrences<Fault> truncated_;
  Occurrences<Fault> end_missing_;
  Occurrences<> dirty_pad_;
};

}  // namespace bmpsan

#endif  // BMPSAN_DECODE_RLE_VALIDATOR_H_

#include "decode/rle_validator.h"

#include "absl/strings/str_format.h"
#include "report/wording.h"

namespace bmpsan {

using Cursor = RowStream::Cursor;
using Kind = RleCommand::Kind;

RleValidator::RleValidator(const Bitmap& bitmap, Input& input)
    : bitmap_(bitmap),
      input_(input),
      window_(input, input.band_size()),
      depth_(bitmap.image.bits_per_pixel),
      width_(bitmap.image.width),
      padded_width_(RowStride(bitmap.image.width, depth_) * 8 / depth_),
      height_(bitmap.image.height) {
  // Java writes no arrays, whose members could share the data that is read.
  if (depth_ != 4 || !bitmap.alone) padding_ = RlePadding::kUsual;
}

void RleValidator::RetakeIfPaddingIsInverted(const Cursor& cursor,
                                             RawRleCommand& literal) {
  if (!padding_) {
    padding_ = PadBytesAreInverted(bitmap_, input_) ? RlePadding::kInverted
                                                    : RlePadding::kUsual;
  }
  if (padding_ == RlePadding::kUsual) return;
  Reader bytes = Ahead(cursor);
  literal = TakeRleCommand(bytes, depth_, RlePadding::kInverted);
  wrong_pad_.Note({literal.range});
}

bool RleValidator::IsComplete(const Cursor& cursor) const {
  return cursor.y >= height_ || (cursor.y + 1 == height_ && cursor.x >= width_);
}

// The cursor cannot overflow: a command of 2 bytes moves it by 255 at most.
void RleValidator::Validate(const RawRleCommand& command, Cursor& cursor) {
  const Fault here = {command.range, cursor.x, cursor.y};
  if (command.count > 0) ValidateRun(command, cursor);
  if (command.cut_short) {
    ValidateEndOfFile(command, cursor);
    return;
  }
  cursor.position = command.range.end();
  if (command.kind == Kind::kDelta) {
    ValidateDelta(command, cursor);
  } else if (command.kind == Kind::kEndOfRow) {
    if (cursor.y < height_ && cursor.x < width_) skipped_.Note(here);
    if (cursor.y < height_) cursor.out_of_bounds = false;
    cursor.x = 0;
    ++cursor.y;
  } else if (command.kind == Kind::kEndOfBitmap) {
    if (!IsComplete(cursor)) skipped_.Note(here);
    cursor.ended = true;
  }
}

void RleValidator::ValidateRun(const RawRleCommand& command, Cursor& cursor) {
  const Fault run = {command.range, cursor.x, cursor.y, command.count};
  cursor.x += command.count;
  if (command.pad != 0) dirty_pad_.Note({command.range, command.pad, 0});
  if (cursor.out_of_bounds) return;
  if (cursor.y >= height_) {
    rows_overrun_.Note(run);
  } else if (cursor.x > padded_width_) {
    run_overrun_.Note(run);
  } else if (cursor.x > width_) {
    into_padding_.Note(run);
  }
}

void RleValidator::ValidateDelta(const RawRleCommand& command, Cursor& cursor) {
  Reader operand = command.operand;
  const uint8_t dx = operand.U8();
  const uint8_t dy = operand.U8();
  const Fault delta = {command.range, cursor.x, cursor.y, dx, dy};
  cursor.x += dx;
  cursor.y += dy;
  if (cursor.x > width_ || cursor.y >= height_) {
    delta_overrun_.Note(delta);
    cursor.out_of_bounds = true;
  } else if (dx > 0 || dy > 0) {
    skipped_.Note(delta);
  }
}

void RleValidator::ValidateEndOfFile(const RawRleCommand& command,
                                     Cursor& cursor) {
  const Fault end = {command.range, cursor.x, cursor.y};
  (IsComplete(cursor) ? end_missing_ : truncated_).Note(end);
  // The first bytes of a command after a whole picture are not part of it.
  if (command.count > 0 || !IsComplete(cursor)) {
    cursor.position = command.range.end();
  }
  cursor.ended = true;
}

void RleValidator::ReportOverruns(Findings& findings) const {
  const auto add = [&](Code code, const Occurrences<Fault>& faults,
                       uint64_t found, uint64_t most, std::string message) {
    findings.Add(code,
                 {faults.first().range, ClampToSigned(found),
                  ClampToSigned(most), faults.count()},
                 std::move(message));
  };
  const auto add_run = [&](Code code, const Occurrences<Fault>& faults) {
    if (!faults) return;
    const Fault& run = faults.first();
    add(code, faults, run.x + run.dx, width_,
        absl::StrFormat("a run of %s from column %d of row %d ends at column "
                        "%d of a picture %d wide",
                        Count(run.dx, "pixel"), run.x, run.y, run.x + run.dx,
                        width_));
  };
  add_run(Code::kRleRunIntoPadding, into_padding_);
  add_run(Code::kRleRunOverrun, run_overrun_);

  if (rows_overrun_) {
    const Fault& run = rows_overrun_.first();
    add(Code::kRleRowsOverrun, rows_overrun_, run.y, height_ - 1,
        absl::StrFormat("a run of %s lies in row %d of a %d-row picture",
                        Count(run.dx, "pixel"), run.y, height_));
  }
  if (!delta_overrun_) return;
  const Fault& delta = delta_overrun_.first();
  const uint64_t x = delta.x + delta.dx;
  const uint64_t y = delta.y + delta.dy;
  if (y >= height_) {
    add(Code::kRleDeltaOverrun, delta_overrun_, y, height_ - 1,
        absl::StrFormat("delta (%d, %d) moves from row %d to row %d of a "
                        "%d-row picture",
                        delta.dx, delta.dy, delta.y, y, height_));
  } else {
    add(Code::kRleDeltaOverrun, delta_overrun_, x, width_,
        absl::StrFormat("delta (%d, %d) moves from column %d to column %d of "
                        "a picture %d wide",
                        delta.dx, delta.dy, delta.x, x, width_));
  }
}

void RleValidator::Report(Findings& findings) const {
  const uint64_t file_size = window_.input().size();
  ReportOverruns(findings);
  if (skipped_) {
    const Fault& skip = skipped_.first();
    findings.Add(
        Code::kRlePixelsSkipped,
        {.range = skip.range, .count = skipped_.count()},
        absl::StrFormat("pixels are left unset from column %d of row %d",
                        skip.x, skip.y));
  }
  if (truncated_) {
    const Fault& end = truncated_.first();
    findings.Add(Code::kPixelsTruncated,
                 {RestOfFile(end.range.offset, file_size), ClampToSigned(end.y),
                  ClampToSigned(height_)},
                 absl::StrFormat(
                     "the %s ends at column %d of row %d of a "
                     "%d-row picture",
                     bitmap_.pixels.end() < file_size ? "pixel data" : "file",
                     end.x, end.y, height_));
  }
  if (end_missing_) {
    findings.Add(Code::kRleEndMissing,
                 {RestOfFile(end_missing_.first().range.offset, file_size)},
                 "the picture is complete, but has no end-of-bitmap marker");
  }
  if (wrong_pad_) {
    findings.Add(Code::kRlePaddingWrong, wrong_pad_,
                 "an odd literal that ends a row has a pad byte where none "
                 "belongs, or lacks one, as Java's ImageIO writes it");
  }
  if (dirty_pad_) {
    findings.Add(Code::kPaddingNotZero, dirty_pad_,
                 "the pad byte of an RLE literal is not zero");
  }
}

}  // namespace bmpsan

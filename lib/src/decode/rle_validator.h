#ifndef BMPSAN_DECODE_RLE_VALIDATOR_H_
#define BMPSAN_DECODE_RLE_VALIDATOR_H_

#include <cstdint>

#include "bmpsan/report.h"
#include "decode/row_stream.h"
#include "parse/rle_command.h"
#include "report/findings.h"

namespace bmpsan {

// Holds each RLE command to the picture's bounds, and moves the cursor past it.
class RleValidator {
 public:
  explicit RleValidator(const ImageInfo& image);

  void Follow(const RawRleCommand& command, RowStream::Cursor& cursor);

  // Whether the data ended before the picture did.
  bool truncated() const { return static_cast<bool>(truncated_); }

  void Report(Findings& findings, uint64_t file_size) const;

 private:
  // A command at fault, and where it was met.
  struct Fault {
    ByteRange range;
    uint64_t x = 0;
    uint64_t y = 0;
    uint64_t across = 0;  // The pixels of a run, or a delta's dx.
    uint64_t onward = 0;  // A delta's dy.
  };

  bool IsComplete(const RowStream::Cursor& cursor) const;
  void FollowRun(const RawRleCommand& command, RowStream::Cursor& cursor);
  void FollowDelta(const RawRleCommand& command, RowStream::Cursor& cursor);
  void FollowEndOfFile(const RawRleCommand& command, RowStream::Cursor& cursor);
  void ReportOverruns(Findings& findings) const;

  uint64_t width_;
  uint64_t padded_width_;
  uint64_t height_;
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

// The Write stage for a BMP: converts and defuses rows, as a plan says.

#ifndef BMPSAN_WRITE_BITMAP_WRITER_H_
#define BMPSAN_WRITE_BITMAP_WRITER_H_

#include <cstdint>

#include "absl/status/statusor.h"
#include "bmpsan/io.h"
#include "picture/band.h"
#include "write/defuse_rows.h"
#include "write/plan.h"
#include "write/row_converter.h"

namespace bmpsan {

// Is shown the rows before they are defused; of an icon, those of its largest
// member.
class RowObserver {
 public:
  virtual ~RowObserver() = default;

  // `first_row` counts from the bottom. If the picture turns out to need a
  // greater depth, it starts from 0 again, with another header.
  virtual absl::Status OnRows(const CanonicalHeader& header, uint32_t first_row,
                              const Band& band) = 0;
};

class BitmapWriter {
 public:
  // `scrubber` and `observer` may be null.
  BitmapWriter(const BitmapPlan& plan, Scrubber* scrubber, Sink& sink,
               RowObserver* observer);

  // Takes the next decoded rows. The first call begins the sink. Gives false,
  // and writes nothing more, if the rows cannot be defused at the plan's depth.
  absl::StatusOr<bool> Write(const Band& decoded, const CleanPrefix& clean);

  const RowConverter::ClearedRows& cleared() const {
    return converter_.cleared();
  }
  bool moved_any() const { return defuser_.moved_any(); }

 private:
  const BitmapPlan& plan_;
  Sink& sink_;
  RowObserver* observer_;
  RowConverter converter_;
  RowDefuser defuser_;
  RowChecker checker_;
  uint32_t next_row_ = 0;
};

}  // namespace bmpsan

#endif  // BMPSAN_WRITE_BITMAP_WRITER_H_

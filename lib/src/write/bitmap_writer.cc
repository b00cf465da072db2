#include "write/bitmap_writer.h"

#include "pipeline/try.h"

namespace bmpsan {

BitmapWriter::BitmapWriter(const BitmapPlan& plan, Scrubber* scrubber,
                           Sink& sink, RowObserver* observer)
    : plan_(plan),
      sink_(sink),
      observer_(observer),
      converter_(plan, scrubber),
      defuser_(plan.defusal.value_or(Defusal()).banned),
      checker_(plan.defusal.value_or(Defusal()).banned) {}

absl::StatusOr<bool> BitmapWriter::Write(const Band& decoded,
                                         const CleanPrefix& clean) {
  const CanonicalHeader& header = plan_.header;
  const Band band = converter_.Convert(decoded);
  if (plan_.row_defusing == RowDefusing::kCheck &&
      !checker_.Accept(band.bytes, clean)) {
    return false;
  }
  if (next_row_ == 0) {
    BMPSAN_TRY(sink_.Begin(header.file_size()));
    BMPSAN_TRY(sink_.Write(HeaderBytes(header).bytes()));
  }
  if (observer_ != nullptr) {
    BMPSAN_TRY(observer_->OnRows(header, next_row_, band));
  }
  next_row_ += band.rows;
  const bool is_last = next_row_ == header.height;
  BMPSAN_TRY(
      sink_.Write(plan_.row_defusing == RowDefusing::kFlip
                      ? defuser_.Defuse(band.bytes, is_last, clean, &sink_)
                      : band.bytes));
  return true;
}

}  // namespace bmpsan

#include "pipeline/render.h"

#include <algorithm>

#include "pipeline/try.h"

namespace bmpsan {
namespace {

// Scans the output, and lets it into the sink for as long as it is clean.
class PayloadGate {
 public:
  PayloadGate(Sink* sink, bool allows_payload)
      : sink_(sink), allows_payload_(allows_payload) {}

  absl::Status Pass(Bytes bytes, bool known_clean, bool is_last,
                    const Stretch* known = nullptr) {
    scanner_.Feed(bytes, known_clean, known);
    if (is_last) scanner_.Finish();
    if (sink_ == nullptr || (scanner_.hits() && !allows_payload_)) {
      return absl::OkStatus();
    }
    return sink_->Write(bytes);
  }

  const Hits& hits() const { return scanner_.hits(); }

 private:
  Sink* sink_;
  bool allows_payload_;
  StreamScanner scanner_;
};

}  // namespace

absl::Status InputChanged() {
  return absl::AbortedError("the file changed while it was read");
}

PixelStats Survey(PixelStats stats, Decoder& decoder, const Input& input,
                  const ImageInfo& image) {
  // One row is often enough, so that is the first band.
  const uint32_t band_rows = BandRows(input, image);
  uint32_t rows = 1;
  uint32_t left = image.height;
  // Even a source that has failed gives a row, so a census always has a depth.
  do {
    stats.Add(decoder.Next(rows));
    left -= rows;
    rows = std::min(left, band_rows);
  } while (left > 0 && !stats.settled() && input.status().ok());
  return stats;
}

absl::StatusOr<Rendered> Render(const RenderJob& job, Decoder& decoder,
                                const Input& input, Targets targets) {
  const CanonicalHeader& header = job.plan.header;
  PayloadGate gate(targets.sink, job.allows_payload);
  if (targets.sink != nullptr) {
    BMPSAN_TRY(
        targets.sink->Begin(CanonicalSize(header.format, header.height)));
  }
  BMPSAN_TRY(gate.Pass(HeaderBytes(header).bytes(), /*known_clean=*/false,
                       /*is_last=*/false));

  RowWriter writer(job.plan, job.scrub_key);
  PixelStats recount = job.stats.Blank();
  for (uint32_t row = 0; row < header.height; row += job.band_rows) {
    const Band decoded =
        decoder.Next(std::min(job.band_rows, header.height - row));
    const bool is_last = row + decoded.rows == header.height;
    BMPSAN_TRY(input.status());
    if (input.can_change()) {
      // Rows that the plan was not made for would give a file that is not
      // canonical.
      recount.Add(decoded);
      if (recount.depth() != job.stats.depth() ||
          (is_last && !recount.Agrees(job.stats))) {
        return InputChanged();
      }
    }
    const Band band = writer.Write(decoded);
    BMPSAN_TRY(gate.Pass(band.bytes, band.known_clean, is_last, band.known));
    if (targets.observer != nullptr) {
      BMPSAN_TRY(targets.observer->See(header, row, band));
    }
  }
  return Rendered{gate.hits(), writer.cleared(), writer.defused_any()};
}

}  // namespace bmpsan

#ifndef BMPSAN_PIPELINE_REWRITER_H_
#define BMPSAN_PIPELINE_REWRITER_H_

#include <memory>

#include "absl/status/status.h"
#include "bmpsan/extensions.h"
#include "bmpsan/report.h"
#include "decode/recording.h"
#include "pipeline/render.h"

namespace bmpsan {

// Takes the chosen picture through its passes: a survey, a pass that is judged,
// and for a sink that cannot discard one more that is written.
class Rewriter {
 public:
  Rewriter(Context& context, const Picture& picture, Bytes embedded_rgba);

  // Adds every finding about the pixels and the output. The sink among the
  // targets, if any, can discard.
  absl::Status Judge(InputScan& scan, Targets targets);

  // Writes the file that Judge has found.
  absl::Status WriteTo(Sink& sink);

  OutputInfo output() const;

  // After Judge.
  bool InputIsCanonical();

 private:
  Census BlankCensus() const;
  std::unique_ptr<Decoder> StartPass(InputScan* scan = nullptr);
  absl::Status DrawScrubKey();
  absl::StatusOr<Rendered> RenderAgain(Targets targets);
  void ReportAlpha(const RowWriter::ClearedRows& cleared);
  void ReportHeader();
  void ReportPayloads(const Hits& payloads);
  Place PlaceOfRow(uint32_t row) const;

  Context& context_;
  const Picture& picture_;
  Bytes embedded_rgba_;
  std::optional<Recording> recording_;
  std::unique_ptr<ColourTransform> transform_;
  Census census_;
  Plan plan_;
  RenderJob job_;
  bool defused_any_ = false;
};

}  // namespace bmpsan

#endif  // BMPSAN_PIPELINE_REWRITER_H_

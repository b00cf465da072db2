#ifndef BMPSAN_PIPELINE_BMP_REWRITER_H_
#define BMPSAN_PIPELINE_BMP_REWRITER_H_

#include <memory>
#include <vector>

#include "absl/status/status.h"
#include "bmpsan/extensions.h"
#include "bmpsan/report.h"
#include "decode/recording.h"
#include "pipeline/render.h"
#include "pipeline/rewriter.h"

namespace bmpsan {

// Takes the chosen picture through its passes: a survey, a pass that is judged,
// and for a sink that cannot discard one more that is written.
class BmpRewriter final : public Rewriter {
 public:
  BmpRewriter(Context& context, const Picture& picture,
              std::vector<uint8_t> embedded_rgba);

  absl::Status Judge(InputScan& scan, Targets targets) override;
  absl::Status WriteTo(Sink& sink) override;
  OutputInfo output() const override;
  bool InputIsCanonical() override;

 private:
  PixelStats BlankCensus() const;
  std::unique_ptr<Decoder> StartPass(InputScan* scan = nullptr);
  absl::Status DrawScrubKey();
  absl::StatusOr<Rendered> RenderAgain(Targets targets);
  void ReportAlpha(const RowWriter::ClearedRows& cleared);
  void ReportHeader();
  ByteRange RowAt(uint32_t row) const;
  ByteRange SourceOf(const Hit& hit) const;

  Context& context_;
  const Picture& picture_;
  std::vector<uint8_t> embedded_rgba_;
  std::optional<Recording> recording_;
  std::unique_ptr<ColourTransform> transform_;
  PixelStats stats_;
  Plan plan_;
  RenderJob job_;
  bool defused_any_ = false;
};

}  // namespace bmpsan

#endif  // BMPSAN_PIPELINE_BMP_REWRITER_H_

#ifndef BMPSAN_PIPELINE_REWRITER_H_
#define BMPSAN_PIPELINE_REWRITER_H_

#include "absl/status/status.h"
#include "bmpsan/report.h"
#include "pipeline/render.h"
#include "scan/input_scan.h"

namespace bmpsan {

// Makes the clean file from the pictures that were chosen.
class Rewriter {
 public:
  virtual ~Rewriter() = default;

  // Adds every finding about the pixels and the output. The sink among the
  // targets, if any, can discard.
  virtual absl::Status Judge(InputScan& scan, Targets targets) = 0;

  // The rest are for a file that Judge has left accepted.
  virtual absl::Status WriteTo(Sink& sink) = 0;
  virtual OutputInfo output() const = 0;
  virtual bool InputIsCanonical() = 0;

 protected:
  // Scrubbing leaves a signature of n bytes whole once in 2^n times. Drawing
  // again keeps the verdict on such a file from being a matter of luck.
  static constexpr int kScrubAttempts = 8;
};

// `range` is that of the pixels which the first hit comes from.
void ReportPayloads(Context& context, const Hits& payloads, ByteRange range);

// `sizes` says whose header it is, such as "a picture of 1 x 1 pixels".
void ReportSpellingHeader(Context& context, absl::string_view sizes,
                          ByteRange range);

void ReportClearedRows(Context& context, uint64_t count, ByteRange first);

// Null unless `bitmap` has a profile that is to be applied.
std::unique_ptr<ColourTransform> TransformOf(Context& context,
                                             const Bitmap& bitmap);

// Where row `y` lies. One that salvage has filled lies past the file's end.
ByteRange RangeOfRow(const Context& context, const Bitmap& bitmap, uint32_t y);

}  // namespace bmpsan

#endif  // BMPSAN_PIPELINE_REWRITER_H_

#include "bmpsan/bmpsan.h"

#include <utility>

#include "parse/parse.h"
#include "picture/expand.h"
#include "pipeline/run.h"
#include "pipeline/try.h"

namespace bmpsan {
namespace {

absl::StatusOr<Report> ParseAndRun(const Source& source, const Options& options,
                                   Targets targets) {
  Context context(source, options);
  return Run(context, Parse(context), targets);
}

class RgbaCollector final : public RowObserver {
 public:
  absl::Status See(const Form& form, uint32_t first_row,
                   const Band& band) override {
    const uint64_t row_size = RowBytes(form.format.width, 32);
    const uint64_t size = CheckedMul(row_size, form.height);
    if (size > rgba_.max_size()) {
      return absl::ResourceExhaustedError("the picture does not fit in memory");
    }
    rgba_.resize(ClampToSize(size));
    for (uint32_t y = 0; y < band.rows; ++y) {
      const uint32_t from_top = form.height - 1 - (first_row + y);
      const MutableBytes row = absl::MakeSpan(rgba_).subspan(
          ClampToSize(from_top * row_size), ClampToSize(row_size));
      ExpandToBgra(band.format, form.palette, band.Row(y), row);
      SwapRedAndBlue(row, row);
    }
    return absl::OkStatus();
  }

  std::vector<uint8_t> Take() { return std::move(rgba_); }

 private:
  std::vector<uint8_t> rgba_;
};

}  // namespace

absl::StatusOr<Report> Check(const Source& source, const Options& options) {
  return ParseAndRun(source, options, {});
}

absl::StatusOr<Report> Sanitize(const Source& source, Sink& sink,
                                const Options& options) {
  return ParseAndRun(source, options, {.sink = &sink});
}

absl::StatusOr<Headers> Probe(const Source& source, const Options& options) {
  Context context(source, options);
  Report report = DescribeLayout(Parse(context));
  Headers headers = {report.image, std::move(report.members),
                     context.TakeDiagnostics()};
  BMPSAN_TRY(context.input.status());
  return headers;
}

absl::StatusOr<Decoded> Decode(const Source& source, const Options& options) {
  RgbaCollector collector;
  absl::StatusOr<Report> report =
      ParseAndRun(source, options, {.observer = &collector});
  BMPSAN_TRY(report.status());
  Decoded decoded = {*std::move(report), {}};
  if (decoded.report.accepted()) decoded.rgba = collector.Take();
  return decoded;
}

absl::string_view Version() { return BMPSAN_VERSION; }

}  // namespace bmpsan

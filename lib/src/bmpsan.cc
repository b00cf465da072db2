#include "bmpsan/bmpsan.h"

#include <utility>

#include "parse/parse.h"
#include "pipeline/pipeline.h"
#include "pipeline/pixel_collector.h"
#include "pipeline/try.h"
#include "png/encoder.h"

namespace bmpsan {
namespace {

absl::StatusOr<Report> ReportOf(absl::StatusOr<Outcome> outcome) {
  BMPSAN_TRY(outcome.status());
  return std::move(outcome->report);
}

absl::StatusOr<Report> CheckOrSanitize(const Source& source, Sink* destination,
                                       const Options& asked) {
  return png::WithEncoder(
      source, destination, asked, [&](Sink* sink, const Options& options) {
        return ReportOf(Run(source, options, {.sink = sink}));
      });
}

absl::StatusOr<Report> Collect(const Source& source, const Options& options,
                               PixelCollector collector) {
  BMPSAN_TRY(Validate(options));
  absl::StatusOr<Report> report = ReportOf(Run(
      source, options, {.observer = &collector, .wants_only_pixels = true}));
  if (!report.ok() || !report->accepted()) collector.Discard();
  BMPSAN_TRY(report.status());
  return WithoutOutput(*std::move(report));
}

}  // namespace

absl::StatusOr<Report> Check(const Source& source, const Options& options) {
  return CheckOrSanitize(source, nullptr, options);
}

absl::StatusOr<Report> Sanitize(const Source& source, Sink& sink,
                                const Options& options) {
  return CheckOrSanitize(source, &sink, options);
}

absl::StatusOr<Headers> Probe(const Source& source, const Options& options) {
  Findings findings(options);
  const std::unique_ptr<InputFile> file = Open(source, options, findings);
  Report report = DescribeLayout(Parse(*file, options, findings));
  Headers headers = {report.image, std::move(report.members),
                     file->AsReceived(findings.TakeDiagnostics())};
  BMPSAN_TRY(file->input().status());
  return headers;
}

absl::StatusOr<Decoded> Decode(const Source& source, const Options& options) {
  std::vector<uint8_t> rgba;
  absl::StatusOr<Report> report =
      Collect(source, options, PixelCollector(rgba));
  BMPSAN_TRY(report.status());
  return Decoded{*std::move(report), std::move(rgba)};
}

absl::StatusOr<Report> DecodeInto(const Source& source,
                                  const PixelBuffer& buffer,
                                  const Options& options) {
  return Collect(source, options, PixelCollector(buffer));
}

absl::string_view Version() { return BMPSAN_VERSION; }

}  // namespace bmpsan

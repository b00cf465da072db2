#include "bmpsan/sandbox.h"

#include <cstdint>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "pipeline/pipeline.h"
#include "pipeline/try.h"
#include "png/encoder.h"
#include "sandbox/job.h"
#include "sandbox/launch.h"

namespace bmpsan::sandbox {
namespace {

absl::StatusOr<Report> ReportOf(absl::StatusOr<Inspection> result) {
  BMPSAN_TRY(result.status());
  return std::move(result->report);
}

}  // namespace

Sandbox::Sandbox(Config config) : config_(std::move(config)) {}

absl::StatusOr<Report> Sandbox::Check(const Source& source,
                                      const Options& options) {
  return CheckOrSanitize(source, nullptr, options);
}

absl::StatusOr<Report> Sandbox::Sanitize(const Source& source, Sink& sink,
                                         const Options& options) {
  return CheckOrSanitize(source, &sink, options);
}

absl::StatusOr<Report> Sandbox::CheckOrSanitize(const Source& source,
                                                Sink* destination,
                                                const Options& asked) {
  return png::WithEncoder(
      source, destination, asked, [&](Sink* sink, const Options& options) {
        const Task task = sink != nullptr ? Task::kSanitize : Task::kCheck;
        return ReportOf(Run({task, source, options, sink}));
      });
}

absl::StatusOr<Decoded> Sandbox::Decode(const Source& source,
                                        const Options& options) {
  std::vector<uint8_t> clean;
  VectorSink sink(clean);
  absl::StatusOr<Report> report =
      ReportOf(Run({Task::kDecode, source, options, &sink}));
  BMPSAN_TRY(report.status());
  if (!report->accepted()) return Decoded{*std::move(report), {}};
  // OutputGuard has checked this file against the caller's limits. It can be
  // larger than the input, though.
  Limits limits = options.limits;
  limits.max_input_size = clean.size();
  limits.max_expansion = UINT64_MAX;
  absl::StatusOr<Decoded> decoded =
      bmpsan::Decode(MemorySource(clean), {.ico = true, .limits = limits});
  BMPSAN_TRY(decoded.status());
  if (!decoded->report.accepted()) {
    return absl::InternalError("the worker's output cannot be decoded");
  }
  decoded->report = WithoutOutput(*std::move(report));
  return decoded;
}

absl::StatusOr<Inspection> Sandbox::Inspect(const Source& source,
                                            const Options& options) {
  return png::InspectWithEncoder(
      options,
      [&](const Options& for_map) {
        return Run({Task::kInspect, source, for_map});
      },
      [&] { return Check(source, options); });
}

absl::Status Sandbox::ListRleCommands(
    const Source& source, const Options& options,
    absl::FunctionRef<void(const RleCommand&)> visit) {
  return Run({Task::kListRle, source, options, nullptr, visit}).status();
}

absl::Status CannotStart(const Config& config, absl::string_view why) {
  return absl::InternalError(
      absl::StrCat("cannot start the sandbox: ", why,
                   config.opt_out.empty() ? "" : "; to parse without it, use ",
                   config.opt_out));
}

absl::Status TryWorker(Config config, const Options& options) {
  // So that it holds no descriptor or process once its turn is over.
  config.keep_spare = false;
  config.max_calls = config.max_zygote_forks = 1;
  return Sandbox(std::move(config))
      .Check(MemorySource(absl::string_view()), options)
      .status();
}

}  // namespace bmpsan::sandbox

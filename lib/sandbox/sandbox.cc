#include "bmpsan/sandbox.h"

#include <unistd.h>

#include <memory>
#include <utility>
#include <vector>

#include "pipeline/try.h"
#include "sandbox/conversation.h"
#include "sandbox/pool.h"

namespace bmpsan::sandbox {
namespace {

absl::StatusOr<Report> ReportOf(absl::StatusOr<Inspection> result) {
  BMPSAN_TRY(result.status());
  return std::move(result->report);
}

}  // namespace

Sandbox::Sandbox(Config config)
    : config_(std::move(config)), pool_(new Pool(config_)) {}

Sandbox::~Sandbox() {
  if (pool_.load()->owner() == getpid()) delete pool_.load();
}

// A pool that came through a fork is never touched again: its workers are the
// parent's, its lock may be held, and its descriptors may have been closed.
Pool& Sandbox::OwnPool() {
  Pool* pool = pool_.load();
  if (pool->owner() == getpid()) return *pool;
  auto own = std::make_unique<Pool>(config_);
  return pool_.compare_exchange_strong(pool, own.get()) ? *own.release()
                                                        : *pool;
}

absl::StatusOr<Report> Sandbox::Check(const Source& source,
                                      const Options& options) {
  return ReportOf(Run({Task::kCheck, source, options}));
}

absl::StatusOr<Report> Sandbox::Sanitize(const Source& source, Sink& sink,
                                         const Options& options) {
  return ReportOf(Run({Task::kSanitize, source, options, &sink}));
}

absl::StatusOr<Decoded> Sandbox::Decode(const Source& source,
                                        const Options& options) {
  std::vector<uint8_t> clean;
  VectorSink sink(clean);
  absl::StatusOr<Report> report = Sanitize(source, sink, options);
  BMPSAN_TRY(report.status());
  if (!report->accepted()) return Decoded{*std::move(report), {}};
  // The output has been held to the caller's limits, in all that matters here.
  constexpr uint64_t kAny = UINT64_MAX;
  absl::StatusOr<Decoded> decoded = bmpsan::Decode(
      MemorySource(clean), {.allow = {Code::kPayloadInOutput},
                            .limits = {kAny, kAny, kAny, kAny, kAny},
                            .ico = true});
  BMPSAN_TRY(decoded.status());
  if (!decoded->report.accepted()) {
    return absl::InternalError("the worker's output cannot be decoded");
  }
  decoded->report = *std::move(report);
  return decoded;
}

absl::StatusOr<Inspection> Sandbox::Inspect(const Source& source,
                                            const Options& options) {
  return Run({Task::kInspect, source, options});
}

absl::Status Sandbox::ListRleCommands(
    const Source& source, const Options& options,
    absl::FunctionRef<void(const RleCommand&)> visit) {
  return Run({Task::kListRle, source, options, nullptr, visit}).status();
}

absl::StatusOr<Inspection> Sandbox::Run(const Call& call) {
  return OwnPool().Run(call);
}

absl::Status TryWorker(Config config, const Options& options) {
  config.keep_spare = false;
  return Sandbox(std::move(config))
      .Check(MemorySource(absl::string_view()), options)
      .status();
}

}  // namespace bmpsan::sandbox

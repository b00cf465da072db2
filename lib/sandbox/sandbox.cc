#include "bmpsan/sandbox.h"

#include <utility>

#include "pipeline/try.h"
#include "sandbox/conversation.h"
#include "sandbox/process.h"

namespace bmpsan::sandbox {
namespace {

absl::StatusOr<Report> ReportOf(absl::StatusOr<Inspection> result) {
  BMPSAN_TRY(result.status());
  return std::move(result->report);
}

}  // namespace

Sandbox::Sandbox(Config config) : config_(std::move(config)) {}
Sandbox::~Sandbox() = default;

absl::StatusOr<Report> Sandbox::Check(const Source& source,
                                      const Options& options) {
  return ReportOf(Run({Task::kCheck, source, options}));
}

absl::StatusOr<Report> Sandbox::Sanitize(const Source& source, Sink& sink,
                                         const Options& options) {
  return ReportOf(Run({Task::kSanitize, source, options, &sink}));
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

absl::StatusOr<std::unique_ptr<Process>> Sandbox::TakeWorker() {
  while (true) {
    std::unique_ptr<Process> worker;
    if (const std::lock_guard lock(mutex_); !idle_.empty()) {
      worker = std::move(idle_.back());
      idle_.pop_back();
    }
    if (worker == nullptr) return Process::Start(config_);
    if (worker->IsQuiet()) return worker;
  }
}

absl::StatusOr<Inspection> Sandbox::Run(const Call& call) {
  absl::StatusOr<std::unique_ptr<Process>> worker = TakeWorker();
  BMPSAN_TRY(worker.status());
  absl::StatusOr<Inspection> result = (*worker)->Run(call);
  if (result.ok() && !(*worker)->worn_out()) {
    const std::lock_guard lock(mutex_);
    idle_.push_back(*std::move(worker));
  }
  return result;
}

}  // namespace bmpsan::sandbox

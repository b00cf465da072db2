#include "bmpsan/sandbox.h"

#include <unistd.h>

#include <cstddef>
#include <memory>
#include <mutex>
#include <utility>
#include <vector>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/str_cat.h"
#include "pipeline/try.h"
#include "sandbox/job.h"
#include "sandbox/zygote.h"

namespace bmpsan::sandbox {
namespace {

absl::StatusOr<Report> ReportOf(absl::StatusOr<Inspection> result) {
  BMPSAN_TRY(result.status());
  return std::move(result->report);
}

}  // namespace

Sandbox::Sandbox(Config config) : config_(std::move(config)) {}

#ifdef __linux__

// The idle zygotes of one process. Each call under way has a zygote to itself,
// so forking is no bottleneck and a failure touches no other call.
struct Sandbox::Pool {
  // It keeps this many idle, and one more for each call under way. So a steady
  // load starts few new ones, and a burst leaves few behind.
  static constexpr size_t kKeptAtRest = 4;

  // Returns a zygote whose worker is waiting, and starts one if need be.
  absl::StatusOr<std::unique_ptr<Zygote>> Take(const Config& config) {
    while (std::unique_ptr<Zygote> zygote = TakeIdle()) {
      if (zygote->AwaitWorker().ok()) return zygote;
    }
    absl::StatusOr<std::unique_ptr<Zygote>> zygote = Zygote::Start(config);
    const absl::Status status =
        zygote.ok() ? (*zygote)->AwaitWorker() : zygote.status();
    if (status.ok()) return zygote;
    return absl::InternalError(
        absl::StrCat("cannot start the sandbox: ", status.message()));
  }

  void EndCall() {
    --calls;
    while (TakeIdle(/*leave=*/kKeptAtRest + calls) != nullptr) {
    }
  }

  std::unique_ptr<Zygote> TakeIdle(size_t leave = 0) {
    const std::lock_guard lock(mutex);
    if (idle.size() <= leave) return nullptr;
    std::unique_ptr<Zygote> zygote = std::move(idle.back());
    idle.pop_back();
    return zygote;
  }

  const pid_t owner = getpid();
  std::atomic<size_t> calls = 0;
  std::mutex mutex;
  std::vector<std::unique_ptr<Zygote>> idle;
};

Sandbox::~Sandbox() {
  const Pool* pool = pool_.load();
  if (pool != nullptr && pool->owner == getpid()) delete pool;
}

// A pool that was inherited through a fork is never touched: its workers belong
// to the old process, its lock may be held, and its descriptors may be closed.
Sandbox::Pool& Sandbox::PoolOfThisProcess() {
  Pool* pool = pool_.load();
  if (pool != nullptr && pool->owner == getpid()) return *pool;
  auto own = std::make_unique<Pool>();
  return pool_.compare_exchange_strong(pool, own.get()) ? *own.release()
                                                        : *pool;
}

absl::StatusOr<Inspection> Sandbox::Run(const Call& call) {
  BMPSAN_TRY(Validate(call.options));
  Pool& pool = PoolOfThisProcess();
  ++pool.calls;
  const absl::Cleanup end_call = [&pool] { pool.EndCall(); };
  absl::StatusOr<std::unique_ptr<Zygote>> zygote = pool.Take(config_);
  BMPSAN_TRY(zygote.status());
  absl::StatusOr<Inspection> result = (*zygote)->Run(call);
  if (!result.ok() || (*zygote)->must_be_replaced()) {
    zygote->reset();
    if (!config_.keep_spare) return result;
    zygote = Zygote::Start(config_);  // If that fails, the next call says why.
  }
  const std::lock_guard lock(pool.mutex);
  if (zygote.ok()) pool.idle.push_back(*std::move(zygote));
  return result;
}

#else

Sandbox::~Sandbox() = default;

absl::StatusOr<Inspection> Sandbox::Run(const Call& /*call*/) {
  return absl::InternalError("the sandbox needs Linux");
}

#endif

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
  // OutputGuard has already checked this file's size against the caller's
  // limits.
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

absl::Status TryWorker(Config config, const Options& options) {
  config.keep_spare = false;
  return Sandbox(std::move(config))
      .Check(MemorySource(absl::string_view()), options)
      .status();
}

}  // namespace bmpsan::sandbox

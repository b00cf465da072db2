// How a parent finds a worker's program and keeps its zygotes, on Linux.

#include <unistd.h>

#include <cstddef>
#include <cstdlib>
#include <memory>
#include <mutex>
#include <string>
#include <utility>
#include <vector>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "bmpsan/sandbox.h"
#include "pipeline/try.h"
#include "sandbox/job.h"
#include "sandbox/launch.h"
#include "sandbox/per_process.h"
#include "sandbox/turn.h"
#include "sandbox/zygote.h"

namespace bmpsan::sandbox {
namespace {

// Whether descriptors, processes or memory ran out.
bool IsShortage(const absl::Status& status) {
  return absl::IsResourceExhausted(status) || absl::IsUnavailable(status);
}

}  // namespace

std::vector<std::string> InstalledPrograms(absl::string_view first_folder) {
  std::vector<std::string> programs;
  const std::string path =
      std::string{absl::NullSafeStringView(secure_getenv("PATH"))};
  std::vector<absl::string_view> folders = absl::StrSplit(path, ':');
  folders.insert(folders.begin(), first_folder);
  folders.insert(folders.end(), {"/usr/local/bin", "/usr/bin"});
  for (const absl::string_view folder : folders) {
    std::string program = absl::StrCat(folder, "/bmpsan");
    // A relative folder could be the one where uploads are kept.
    if (absl::StartsWith(folder, "/") && access(program.c_str(), X_OK) == 0) {
      programs.push_back(std::move(program));
    }
  }
  return programs;
}

// The idle zygotes of one process. Each call under way has a zygote to itself,
// so forking is no bottleneck and a failure touches no other call.
struct Sandbox::Pool {
  // It keeps this many idle, and one more for each call under way. So a steady
  // load starts few new ones, and a burst leaves few behind.
  static constexpr size_t kKeptAtRest = 4;

  // Returns a zygote whose worker is waiting, and starts one if need be.
  absl::StatusOr<std::unique_ptr<Zygote>> Take(const Config& config) {
    while (std::unique_ptr<Zygote> zygote = TakeIdle()) {
      if (!zygote->IsStale() && zygote->AwaitWorker().ok()) return zygote;
    }
    absl::StatusOr<std::unique_ptr<Zygote>> zygote = Zygote::Start(config);
    if (zygote.ok()) BMPSAN_TRY((*zygote)->AwaitWorker());
    return zygote;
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

absl::StatusOr<Inspection> Sandbox::Run(const Call& call) {
  BMPSAN_TRY(Validate(call.options));
  Turn turn(config_.timeout);
  Pool& pool = OfThisProcess(pool_);
  ++pool.calls;
  const absl::Cleanup end_call = [&pool] { pool.EndCall(); };
  absl::StatusOr<std::unique_ptr<Zygote>> zygote;
  do {
    BMPSAN_TRY(turn.Await(call.source));
    zygote = pool.Take(config_);
  } while (IsShortage(zygote.status()) && turn.GiveWay());
  if (!zygote.ok()) return CannotStart(config_, zygote.status().message());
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

}  // namespace bmpsan::sandbox

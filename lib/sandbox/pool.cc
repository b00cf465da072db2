#include "sandbox/pool.h"

#include <utility>

#include "absl/strings/str_cat.h"
#include "pipeline/try.h"

namespace bmpsan::sandbox {

std::unique_ptr<Zygote> Pool::TakeIdle() {
  const std::lock_guard lock(mutex_);
  if (idle_.empty()) return nullptr;
  std::unique_ptr<Zygote> zygote = std::move(idle_.back());
  idle_.pop_back();
  return zygote;
}

void Pool::Keep(std::unique_ptr<Zygote> zygote) {
  const std::lock_guard lock(mutex_);
  idle_.push_back(std::move(zygote));
}

absl::StatusOr<std::unique_ptr<Zygote>> Pool::Take() {
  while (std::unique_ptr<Zygote> idle = TakeIdle()) {
    if (idle->AwaitWorker().ok()) return idle;
  }
  absl::StatusOr<std::unique_ptr<Zygote>> zygote = Zygote::Start(config_);
  const absl::Status status =
      zygote.ok() ? (*zygote)->AwaitWorker() : zygote.status();
  if (status.ok()) return zygote;
  return absl::InternalError(
      absl::StrCat("cannot start the sandbox: ", status.message()));
}

absl::StatusOr<Inspection> Pool::Run(const Call& call) {
  absl::StatusOr<std::unique_ptr<Zygote>> zygote = Take();
  BMPSAN_TRY(zygote.status());
  absl::StatusOr<Inspection> result = (*zygote)->Run(call);
  if (!result.ok() || (*zygote)->spent()) {
    zygote->reset();
    if (!config_.keep_spare) return result;
    zygote = Zygote::Start(config_);  // If that fails, the next call says why.
  }
  if (zygote.ok()) Keep(*std::move(zygote));
  return result;
}

}  // namespace bmpsan::sandbox

#include "sandbox/zygote.h"

#include <poll.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <utility>

#include "pipeline/try.h"
#include "sandbox/handover.h"

namespace bmpsan::sandbox {

absl::StatusOr<std::unique_ptr<Zygote>> Zygote::Start(const Config& config) {
  absl::StatusOr<Spawned> spawned = SpawnZygote(config);
  BMPSAN_TRY(spawned.status());
  auto zygote = std::make_unique<Zygote>(*std::move(spawned), config);
  BMPSAN_TRY(zygote->Order());
  return zygote;
}

Zygote::Zygote(Spawned spawned, const Config& config)
    : config_(config),
      group_(spawned.pid),
      lifeline_(std::move(spawned.lifeline)),
      child_(std::make_unique<Child>(spawned.pid, std::move(spawned.socket),
                                     config.timeout)) {}

// The group also has any worker that was ordered and not collected.
Zygote::~Zygote() {
  siginfo_t info = {};
  // With no child of ours left in it, the id may be another's by now.
  const bool is_ours = waitid(P_PGID, static_cast<id_t>(group_), &info,
                              WEXITED | WNOHANG | WNOWAIT) == 0;
  if (is_ours) kill(-group_, SIGKILL);
  retired_.reset();
  worker_.reset();
  child_.reset();
  while (is_ours && TEMP_FAILURE_RETRY(waitpid(-group_, nullptr, 0)) > 0) {
  }
}

absl::Status Zygote::Order() {
  if (std::exchange(ordered_, true)) return absl::OkStatus();
  ++forks_;
  child_->RestartClock();
  return child_->Send({1});
}

absl::Status Zygote::Collect() {
  BMPSAN_TRY(Order());
  ordered_ = false;
  Handover handover;
  const auto receive = [&](int socket) {
    return ReceiveHandover(socket, handover);
  };
  BMPSAN_TRY(child_->Transfer(POLLIN, receive).status());
  if (handover.pid < 0) {
    return absl::ErrnoToStatus(-handover.pid, "no worker was forked");
  }
  worker_ = std::make_unique<Process>(std::move(handover), config_);
  return worker_->AwaitConfinement();
}

absl::Status Zygote::AwaitWorker() {
  if (worker_ == nullptr) BMPSAN_TRY(Collect());
  return worker_->child().IsQuiet()
             ? absl::OkStatus()
             : absl::InternalError("the worker ended while it had no job");
}

absl::StatusOr<Inspection> Zygote::Run(const Call& call) {
  if (worker_->calls_left() > 1) return worker_->Run(call);

  spent_ = forks_ >= config_.max_zygote_forks ||
           Clock::now() - started_ >= config_.max_zygote_age;
  if (!spent_ && config_.keep_spare) spent_ = !Order().ok();
  absl::StatusOr<Inspection> result = worker_->Run(call);
  const bool has_crashed = !worker_->child().Kill();
  spent_ = spent_ || has_crashed;
  retired_ = std::move(worker_);
  return result;
}

}  // namespace bmpsan::sandbox

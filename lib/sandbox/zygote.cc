#include "sandbox/zygote.h"

#include <poll.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <chrono>
#include <csignal>
#include <utility>

#include "pipeline/try.h"
#include "sandbox/descriptors.h"
#include "sandbox/shared_memory.h"

namespace bmpsan::sandbox {

// The parent's end of the channel to one worker, whose process it owns.
class Zygote::WorkerChannel final : public Channel {
 public:
  WorkerChannel(Handover worker, std::unique_ptr<SharedMemory> memory,
                std::chrono::milliseconds timeout)
      : memory_(std::move(memory)),
        process_(worker.pid, std::move(worker.descriptor), timeout) {}

  ChildProcess& process() { return process_; }

  // Only a worker that is known to be dead gives its memory back. Otherwise it
  // could read the next file there.
  std::unique_ptr<SharedMemory> ReapAndTakeMemory() {
    process_.Reap().IgnoreError();
    return std::move(memory_);
  }

  absl::StatusOr<Slots> slots() override { return memory_->slots(); }

  // Time spent in the caller's source does not count against the worker. So
  // each slot has a price, or a worker could keep the parent reading for ever.
  void ChargeForSlot() override {
    process_.Charge(std::chrono::microseconds(50));
  }

 private:
  absl::StatusOr<size_t> ReadSome(MutableBytes out) override {
    return process_.Transfer(POLLIN, [&](int socket) {
      return recv(socket, out.data(), out.size(), MSG_DONTWAIT);
    });
  }
  absl::Status WriteAll(Bytes bytes) override { return process_.Send(bytes); }

  std::unique_ptr<SharedMemory> memory_;
  ChildProcess process_;
};

absl::StatusOr<std::unique_ptr<Zygote>> Zygote::Start(const Config& config) {
  absl::StatusOr<SpawnedZygote> spawned = SpawnZygote(config);
  BMPSAN_TRY(spawned.status());
  auto zygote = std::make_unique<Zygote>(*std::move(spawned), config);
  BMPSAN_TRY(zygote->RequestWorker());
  return zygote;
}

Zygote::Zygote(SpawnedZygote spawned, const Config& config)
    : config_(config),
      group_(spawned.pid),
      lifeline_(std::move(spawned.lifeline)),
      process_(std::make_unique<ChildProcess>(
          spawned.pid, std::move(spawned.socket), config.timeout)) {}

// Killing the group also ends a worker that was requested and never accepted.
Zygote::~Zygote() {
  siginfo_t info = {};
  // If no child of ours is left in the group, its id may have been reused.
  const bool is_ours = waitid(P_PGID, static_cast<id_t>(group_), &info,
                              WEXITED | WNOHANG | WNOWAIT) == 0;
  if (is_ours) kill(-group_, SIGKILL);
  killed_worker_.reset();
  worker_.reset();
  process_.reset();
  for (int status = 0; is_ours && AwaitChild(-group_, status);) {
  }
}

absl::Status Zygote::RequestWorker() {
  if (requested_memory_ != nullptr) return absl::OkStatus();
  if (free_memory_ == nullptr) {
    absl::StatusOr<std::unique_ptr<SharedMemory>> made = SharedMemory::Create();
    BMPSAN_TRY(made.status());
    free_memory_ = *std::move(made);
  }
  requested_memory_ = std::move(free_memory_);
  ++forks_;
  process_->RestartClock();
  const auto send = [&](int socket) {
    return SendHandover(socket, 0, requested_memory_->file());
  };
  return process_->Transfer(POLLOUT, send).status();
}

absl::Status Zygote::AcceptWorker() {
  BMPSAN_TRY(RequestWorker());
  Handover forked;
  const auto receive = [&](int socket) {
    return ReceiveHandover(socket, MSG_DONTWAIT, forked);
  };
  BMPSAN_TRY(process_->Transfer(POLLIN, receive).status());
  if (forked.pid < 0) {
    return absl::ErrnoToStatus(-forked.pid, "no worker was forked");
  }
  forked.descriptor = AboveStandardStreams(std::move(forked.descriptor));
  if (!forked.descriptor.valid()) return absl::ErrnoToStatus(errno, "fcntl");
  worker_ = std::make_unique<WorkerChannel>(
      std::move(forked), std::move(requested_memory_), config_.timeout);
  worker_calls_ = 0;
  return AwaitReady(*worker_);
}

absl::Status Zygote::AwaitWorker() {
  if (worker_ == nullptr) BMPSAN_TRY(AcceptWorker());
  return worker_->process().IsIdle()
             ? absl::OkStatus()
             : absl::InternalError("the worker ended while it had no job");
}

absl::StatusOr<Inspection> Zygote::Run(const Call& call) {
  const bool is_last_call = ++worker_calls_ >= config_.max_calls;
  if (is_last_call) {
    must_be_replaced_ = forks_ >= config_.max_zygote_forks ||
                        Clock::now() - started_ >= config_.max_zygote_age;
    // The next worker confines itself while this one works.
    if (!must_be_replaced_ && config_.keep_spare) {
      must_be_replaced_ = !RequestWorker().ok();
    }
  }
  worker_->process().RestartClock();
  worker_->process().set_source(&call.source);
  absl::StatusOr<Inspection> result = RunJob(*worker_, call);
  worker_->process().set_source(nullptr);
  if (is_last_call) {
    const bool had_crashed = !worker_->process().Kill();
    must_be_replaced_ = must_be_replaced_ || had_crashed;
    if (killed_worker_) free_memory_ = killed_worker_->ReapAndTakeMemory();
    killed_worker_ = std::move(worker_);
  }
  return result;
}

}  // namespace bmpsan::sandbox

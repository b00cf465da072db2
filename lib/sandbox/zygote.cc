#include "sandbox/zygote.h"

#include <linux/capability.h>
#include <poll.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <chrono>
#include <utility>

#include "pipeline/try.h"

namespace bmpsan::sandbox {
namespace {

Credentials CurrentCredentials() {
  Credentials all(static_cast<size_t>(std::max(getgroups(0, nullptr), 0)));
  if (getgroups(static_cast<int>(all.size()), all.data()) < 0) all.clear();
  all.insert(all.end(), {getuid(), geteuid(), getgid(), getegid()});
  __user_cap_header_struct header = {_LINUX_CAPABILITY_VERSION_3, 0};
  __user_cap_data_struct capabilities[_LINUX_CAPABILITY_U32S_3] = {};
  syscall(SYS_capget, &header, capabilities);
  for (const auto& [effective, permitted, inheritable] : capabilities) {
    all.insert(all.end(), {effective, permitted, inheritable});
  }
  return all;
}

}  // namespace

// The parent's end of the channel to one worker.
class Zygote::WorkerChannel final : public Channel {
 public:
  WorkerChannel(ChildProcess process, std::unique_ptr<SharedMemory> memory)
      : Channel(memory->slots()),
        memory_(std::move(memory)),
        process_(std::move(process)) {}

  ChildProcess& process() { return process_; }
  bool CanTakeJob() const {
    return process_.IsIdle() && memory_->file().valid();
  }

  // Only a worker that is known to be dead gives its memory back. Otherwise it
  // could read the next file there.
  std::unique_ptr<SharedMemory> ReapAndTakeMemory() {
    return process_.Reap() ? std::move(memory_) : nullptr;
  }

  absl::Status Reserve(Bytes part) override { return memory_->Reserve(part); }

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
  Credentials credentials = CurrentCredentials();
  absl::StatusOr<SpawnedZygote> spawned = SpawnZygote(config);
  BMPSAN_TRY(spawned.status());
  auto zygote = std::make_unique<Zygote>(*std::move(spawned),
                                         std::move(credentials), config);
  BMPSAN_TRY(zygote->RequestWorker());
  return zygote;
}

Zygote::Zygote(SpawnedZygote spawned, Credentials credentials,
               const Config& config)
    : config_(config),
      group_(spawned.pid),
      credentials_(std::move(credentials)),
      lifeline_(std::move(spawned.lifeline)),
      process_(spawned.pid, std::move(spawned.socket), config.timeout) {}

// The group also holds a worker that was requested and never accepted. If the
// host may no longer signal them, closing their descriptors ends them.
Zygote::~Zygote() {
  lifeline_ = PrivateFd();
  process_.Kill();
  worker_.reset();
  EndProcessGroup(group_);
}

bool Zygote::IsStale() const {
  return !lifeline_.valid() || credentials_ != CurrentCredentials();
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
  process_.RestartClock();
  const auto send = [&](int socket) {
    return SendHandover(socket, 0, requested_memory_->file().get());
  };
  return process_.Transfer(POLLOUT, send).status();
}

absl::Status Zygote::AcceptWorker() {
  BMPSAN_TRY(RequestWorker());
  Handover forked;
  PrivateFd workers_socket;
  const auto receive = [&](int socket) {
    ssize_t count = 0;
    workers_socket = PrivateFd::Open([&] {
      count = ReceiveHandover(socket, MSG_DONTWAIT, forked);
      return std::move(forked.descriptor);
    });
    return count;
  };
  BMPSAN_TRY(process_.Transfer(POLLIN, receive).status());
  if (forked.pid < 0) {
    return absl::ErrnoToStatus(-forked.pid, "no worker was forked");
  }
  if (!workers_socket.valid()) return absl::ErrnoToStatus(EMFILE, "fcntl");
  worker_ = std::make_unique<WorkerChannel>(
      ChildProcess(forked.pid, std::move(workers_socket), config_.timeout),
      std::move(requested_memory_));
  worker_calls_ = 0;
  return AwaitReady(*worker_);
}

absl::Status Zygote::AwaitWorker() {
  if (worker_ == nullptr) BMPSAN_TRY(AcceptWorker());
  return worker_->CanTakeJob()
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

#include "sandbox/process.h"

#include <poll.h>
#include <sys/socket.h>

#include <algorithm>
#include <chrono>
#include <utility>

namespace bmpsan::sandbox {

Process::Process(Handover handover, const Config& config)
    : child_(handover.pid, std::move(handover.socket), config.timeout),
      shared_(std::move(handover.shared_file)),
      channel_(*this),
      calls_left_(std::max(config.max_calls, 1U)) {}

absl::StatusOr<Inspection> Process::Run(const Call& call) {
  --calls_left_;
  child_.RestartClock();
  absl::StatusOr<Inspection> result = Converse(channel_, call);
  if (calls_left_ > 0) shared_.Wipe();
  return result;
}

absl::StatusOr<size_t> Process::ReadSome(MutableBytes out) {
  return child_.Transfer(POLLIN, [&](int socket) {
    return recv(socket, out.data(), out.size(), MSG_DONTWAIT);
  });
}

// Time in the source is not the worker's. Without a price on each slot, one
// that read for ever would hardly be charged at all.
absl::StatusOr<Slots> Process::UseSlots() {
  child_.Charge(std::chrono::microseconds(50));
  return shared_.Use();
}

}  // namespace bmpsan::sandbox

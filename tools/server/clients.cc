#include "server/clients.h"

#include <poll.h>
#include <sys/socket.h>

#include <algorithm>
#include <utility>

namespace bmpsan::server {
namespace {

constexpr std::chrono::nanoseconds kExtensionPerByte =
    std::chrono::nanoseconds(std::chrono::seconds(1)) / (16 << 10);
// How far a client may fall behind before its memory can go to another.
constexpr std::chrono::seconds kStallTime(1);
constexpr std::chrono::seconds kReleaseTimeout(1);
constexpr std::chrono::seconds kHalfCloseTimeout(1);
// During shutdown, how long to wait for a request that may be on its way.
constexpr std::chrono::milliseconds kDrainTimeout(500);

void Drop(Client& client) {
  if (!std::exchange(client.dropped, true)) shutdown(client.socket, SHUT_RDWR);
}

}  // namespace

Clock::time_point Clients::DeadlineFor(Phase phase) const {
  const bool is_draining = draining_ && phase == Phase::kIdle;
  return Clock::now() + (is_draining ? kDrainTimeout : config_.client_timeout);
}

Client* Clients::NearestDeadline(uint64_t least_held) {
  Client* nearest = nullptr;
  for (Client& client : clients_) {
    if (!client.dropped && client.phase != Phase::kWorking &&
        client.held >= least_held &&
        (nearest == nullptr || client.deadline < nearest->deadline)) {
      nearest = &client;
    }
  }
  return nearest;
}

Client& Clients::Open(int socket) {
  const std::lock_guard lock(mutex_);
  clients_.push_back({.socket = socket, .deadline = DeadlineFor(Phase::kIdle)});
  const auto open = std::ranges::count(clients_, false, &Client::dropped);
  if (std::cmp_greater(open, config_.max_connections)) {
    Drop(*NearestDeadline(0));  // The newcomer, if all others are at work.
  }
  return clients_.back();
}

void Clients::Close(const Client& client) {
  const std::lock_guard lock(mutex_);
  clients_.remove_if([&](const Client& other) { return &other == &client; });
}

void Clients::Enter(Client& client, Phase phase) {
  const std::lock_guard lock(mutex_);
  client.phase = phase;
  client.phase_start = Clock::now();
  client.deadline = DeadlineFor(phase);
}

void Clients::CountProgress(Client& client, size_t bytes) {
  const std::lock_guard lock(mutex_);
  client.deadline = std::min<Clock::time_point>(
      client.deadline + kExtensionPerByte * static_cast<int64_t>(bytes),
      DeadlineFor(client.phase));
}

bool Clients::WasDropped(const Client& client) const {
  const std::lock_guard lock(mutex_);
  return client.dropped;
}

bool Clients::HasGone(const Client& client) const {
  pollfd socket = {.fd = client.socket, .events = POLLRDHUP, .revents = 0};
  if (poll(&socket, 1, /*timeout=*/0) <= 0) return false;
  const bool was_reset = (socket.revents & (POLLHUP | POLLERR)) != 0;
  const std::lock_guard lock(mutex_);
  return was_reset || Clock::now() - client.phase_start > kHalfCloseTimeout;
}

bool Clients::Reserve(Client& client, uint64_t bytes, uint64_t request_size) {
  std::unique_lock lock(mutex_);
  const uint64_t total =
      std::max(client.held + bytes, std::min(request_size, max_request_size()));
  const uint64_t headroom = 4 * std::min(total, max_headroom() / 4);
  const uint64_t needed = total - client.held + headroom;
  const auto fits = [&] { return needed <= config_.max_held - held_; };
  if (!fits()) {
    uint64_t room = config_.max_held - held_;
    for (const Client& other : clients_) room += other.dropped ? other.held : 0;
    while (room < needed) {
      Client* slowest = NearestDeadline(1);
      if (slowest == nullptr || slowest == &client ||
          slowest->deadline + kStallTime > DeadlineFor(Phase::kTransfer)) {
        return false;
      }
      Drop(*slowest);
      room += slowest->held;
    }
    // This wait is ours, so the client must not seem to have stalled.
    const Phase phase = std::exchange(client.phase, Phase::kWorking);
    const Clock::time_point start = Clock::now();
    const bool has_room = released_.wait_for(lock, kReleaseTimeout, fits);
    client.phase = phase;
    client.deadline += Clock::now() - start;
    if (!has_room) return false;
  }
  client.held += bytes;
  held_ += bytes;
  return true;
}

void Clients::Release(Client& client, uint64_t bytes) {
  const std::lock_guard lock(mutex_);
  client.held -= bytes;
  held_ -= bytes;
  released_.notify_all();
}

void Clients::DropOverdue() {
  const std::lock_guard lock(mutex_);
  const Clock::time_point now = Clock::now();
  for (Client& client : clients_) {
    if (client.phase != Phase::kWorking && client.deadline < now) Drop(client);
  }
}

void Clients::Drain() {
  const std::lock_guard lock(mutex_);
  draining_ = true;
  for (Client& client : clients_) {
    client.deadline = std::min(client.deadline, DeadlineFor(client.phase));
  }
}

Clients::Totals Clients::totals() const {
  const std::lock_guard lock(mutex_);
  return {clients_.size(), held_, draining_};
}

}  // namespace bmpsan::server

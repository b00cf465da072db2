#include "server/clients.h"

#include <poll.h>
#include <sys/socket.h>

#include <algorithm>
#include <functional>
#include <tuple>
#include <utility>

namespace bmpsan::server {
namespace {

// How far an upload may fall behind before its memory can go to another. A
// client that keeps pace in writes of 64 KiB is silent for 4 seconds.
constexpr std::chrono::seconds kStallTime(5);
constexpr std::chrono::seconds kReleaseTimeout(1);
constexpr std::chrono::seconds kHalfCloseTimeout(1);
// During shutdown, how long to wait for a request that may be on its way.
constexpr std::chrono::milliseconds kDrainTimeout(500);

// How long `bytes` take at the least pace that a client must keep.
Clock::duration TimeFor(uint64_t bytes) {
  constexpr int64_t kBytesPerSecond = 16 << 10;
  return Clock::duration(std::chrono::seconds(bytes)) / kBytesPerSecond;
}

// A client that reads steadily can seem to have stopped, because its kernel
// asks for more only when part of its receive buffer is free. On Linux that
// part is a sixteenth, and the buffer grows with the transfer, to 6 MiB.
uint64_t MaxUnseenProgress(const Client& client) {
  return std::min(client.sent / 8, uint64_t{512} << 10);
}

// All requests that hold over `expansion` times what they have uploaded may
// together hold `max_held / divisor`. So it takes a large upload to keep much
// memory from others.
struct Share {
  uint64_t expansion;
  uint64_t divisor;
};

constexpr Share kShares[] = {
    {.expansion = 4, .divisor = 2},  // Such as a 1-bit scan written as 24-bit.
    {.expansion = 64, .divisor = 8}};  // Only a compressed file gets here.

// A connection takes about this much anyway, so no share limits it.
constexpr uint64_t kSmallRequest = uint64_t{64} << 10;

// A request keeps its place in a share when it frees part of its memory.
bool IsIn(const Share& share, const Client& client, uint64_t held) {
  return std::max(client.most_held, held) >
         std::max(share.expansion * client.received, kSmallRequest);
}

void Drop(Client& client) {
  if (!std::exchange(client.dropped, true)) shutdown(client.socket, SHUT_RDWR);
}

}  // namespace

Clock::time_point Clients::DeadlineFor(Phase phase) const {
  const bool is_draining = draining_ && phase == Phase::kIdle;
  return Clock::now() + (is_draining ? kDrainTimeout : config_.client_timeout);
}

Client& Clients::Open(int socket) {
  const std::lock_guard lock(mutex_);
  clients_.push_back({.socket = socket, .deadline = DeadlineFor(Phase::kIdle)});
  const auto open = std::ranges::count(clients_, false, &Client::dropped);
  if (std::cmp_greater(open, config_.max_connections)) {
    // That is the newcomer, if all others are at work.
    Drop(*std::ranges::min_element(clients_, {}, [](const Client& client) {
      return std::tuple(client.dropped || client.phase == Phase::kWorking,
                        client.deadline);
    }));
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
  if (phase == Phase::kReceiving) {
    client.received = client.sent = client.most_held = 0;
  }
}

void Clients::CountProgress(Client& client, size_t bytes) {
  const std::lock_guard lock(mutex_);
  (client.phase == Phase::kSending ? client.sent : client.received) += bytes;
  client.deadline =
      std::min(client.deadline + TimeFor(bytes),
               DeadlineFor(client.phase) + TimeFor(MaxUnseenProgress(client)));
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

bool Clients::ExceedsShare(const Client& client, uint64_t held) const {
  return std::ranges::any_of(kShares, [&](const Share& share) {
    return IsIn(share, client, held) &&
           std::max(client.most_held, held) > config_.max_held / share.divisor;
  });
}

bool Clients::FitsInShares(const Client& client, uint64_t held) const {
  return std::ranges::all_of(kShares, [&](const Share& share) {
    if (!IsIn(share, client, held)) return true;
    uint64_t total = held;
    for (const Client& other : clients_) {
      if (&other != &client && IsIn(share, other, other.held) &&
          !ExceedsShare(other, other.held)) {
        total += other.held;
      }
    }
    return total <= config_.max_held / share.divisor;
  });
}

std::vector<Client*> Clients::WhoGivesWayTo(const Client& client,
                                            uint64_t held) {
  const bool has_priority = !ExceedsShare(client, held);
  const Clock::time_point on_pace = DeadlineFor(Phase::kReceiving);
  std::vector<Client*> found;
  for (Client& other : clients_) {
    if (&other == &client || other.held == 0) continue;
    const bool has_stalled = other.phase == Phase::kReceiving &&
                             other.deadline + kStallTime < on_pace;
    if (other.dropped || has_stalled ||
        (has_priority && ExceedsShare(other, other.held))) {
      found.push_back(&other);
    }
  }
  std::ranges::sort(found, std::greater(), [](const Client* other) {
    return std::tuple(other->dropped, other->held);
  });
  return found;
}

bool Clients::Reserve(Client& client, uint64_t bytes, uint64_t request_size) {
  std::unique_lock lock(mutex_);
  const uint64_t held = client.held + bytes;
  const uint64_t total =
      std::max(held, std::min(request_size, max_request_size()));
  const uint64_t headroom = 4 * std::min(total, max_headroom() / 4);
  const uint64_t needed = total - client.held + headroom;
  const Clock::time_point give_up = Clock::now() + kReleaseTimeout;
  while (true) {
    if (client.dropped) return false;
    if (!ExceedsShare(client, held) && !FitsInShares(client, held)) {
      return false;
    }
    uint64_t room = config_.max_held - held_;
    if (room >= needed) break;

    const std::vector<Client*> others = WhoGivesWayTo(client, held);
    uint64_t reclaimable = 0;
    for (const Client* other : others) reclaimable += other->held;
    if (room + reclaimable < needed) return false;
    // Bytes that are only announced cost nobody their connection.
    if (room >= bytes) break;
    for (Client* other : others) {
      if (room >= bytes) break;
      Drop(*other);
      room += other->held;
    }
    if (released_.wait_until(lock, give_up) == std::cv_status::timeout) {
      return false;
    }
  }
  client.held = held;
  client.most_held = std::max(client.most_held, held);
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
    if (client.phase != Phase::kIdle) continue;
    client.deadline = std::min(client.deadline, DeadlineFor(Phase::kIdle));
  }
}

Clients::Totals Clients::totals() const {
  const std::lock_guard lock(mutex_);
  return {clients_.size(), held_, draining_};
}

}  // namespace bmpsan::server

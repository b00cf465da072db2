// Tracks each connection's deadline and memory, and decides who gives way when
// connections or memory run short.

#ifndef BMPSAN_TOOLS_SERVER_CLIENTS_H_
#define BMPSAN_TOOLS_SERVER_CLIENTS_H_

#include <chrono>
#include <condition_variable>
#include <cstddef>
#include <cstdint>
#include <list>
#include <mutex>
#include <vector>

#include "server/config.h"

namespace bmpsan::server {

using Clock = std::chrono::steady_clock;

enum class Phase : uint8_t {
  kIdle,       // Between requests.
  kReceiving,  // We wait for the client to send its request.
  kWorking,    // The client waits for us.
  kSending,    // We wait for the client to read the answer.
};

// One connection. Only Clients looks inside, under its lock.
struct Client {
  int socket = -1;
  Phase phase = Phase::kIdle;
  Clock::time_point phase_start = {};
  Clock::time_point deadline = {};
  uint64_t held = 0;
  bool dropped = false;

  // Of the current request, in bytes.
  uint64_t received = 0;
  uint64_t sent = 0;
  uint64_t most_held = 0;
};

// Safe to share between threads. To drop a client is to shut its socket down;
// its own thread then cleans up.
class Clients {
 public:
  explicit Clients(const Config& config) : config_(config) {}

  // With too many open, drops the client that is nearest its deadline. `socket`
  // stays open until Close.
  Client& Open(int socket);
  void Close(const Client& client);

  // Gives the client a whole timeout for a new phase.
  void Enter(Client& client, Phase phase);
  // Extends the deadline by a second for each 16 KiB, up to about one timeout
  // from now. A client that is slower than that times out in the end.
  void CountProgress(Client& client, size_t bytes);
  bool WasDropped(const Client& client) const;
  // Whether a client that waits for us has hung up. One that has only closed
  // its sending side looks the same, so that counts only after a second.
  bool HasGone(const Client& client) const;

  // Takes `bytes` more for a request that expects to hold `request_size` in
  // all. The whole request must fit, so that some requests finish under any
  // load. It must also leave four times its size free, or a quarter of
  // `max_held` if that is less, so that large requests cannot shut out smaller
  // ones. And if it holds much more than it has uploaded, it must fit in the
  // share that all such requests have together.
  //
  // Two kinds of client must give way: an upload that has stalled, and a
  // request that is larger than its whole share. Their memory counts as free,
  // and they are dropped when it is really taken.
  bool Reserve(Client& client, uint64_t bytes, uint64_t request_size);
  // The most that Reserve gives to one request, even when it is alone.
  uint64_t max_request_size() const {
    return config_.max_held - max_headroom();
  }
  void Release(Client& client, uint64_t bytes);

  // Drops each client that is past its deadline.
  void DropOverdue();

  // From now on, a connection with no request under way soon ends.
  void Drain();

  struct Totals {
    size_t connections;
    uint64_t held;
    bool draining;
  };
  Totals totals() const;

 private:
  // Each of these three supposes that `client` has `held` bytes.
  bool FitsInShares(const Client& client, uint64_t held) const;
  bool ExceedsShare(const Client& client, uint64_t held) const;
  // Those that are already dropped come first, and then those that hold most.
  std::vector<Client*> WhoGivesWayTo(const Client& client, uint64_t held);

  Clock::time_point DeadlineFor(Phase phase) const;
  uint64_t max_headroom() const { return config_.max_held / 4; }

  const Config& config_;
  mutable std::mutex mutex_;
  std::condition_variable released_;
  std::list<Client> clients_;
  uint64_t held_ = 0;
  bool draining_ = false;
};

}  // namespace bmpsan::server

#endif  // BMPSAN_TOOLS_SERVER_CLIENTS_H_

#ifndef BMPSAN_SANDBOX_PROCESS_H_
#define BMPSAN_SANDBOX_PROCESS_H_

#include <sys/types.h>

#include <chrono>
#include <cstdint>
#include <memory>

#include "absl/status/statusor.h"
#include "bmpsan/sandbox.h"
#include "bmpsan/unique_fd.h"
#include "sandbox/channel.h"
#include "sandbox/conversation.h"

namespace bmpsan::sandbox {

// One worker, as its parent sees it. The destructor kills and reaps it.
class Process final : private Stream {
 public:
  // Returns once the worker is confined. `config` outlives it.
  static absl::StatusOr<std::unique_ptr<Process>> Start(const Config& config);

  explicit Process(const Config& config) : config_(config), channel_(*this) {}
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  ~Process() override;

  absl::StatusOr<Inspection> Run(const Call& call);

  bool worn_out() const { return calls_ >= config_.max_calls; }
  // False if it died, or spoke, while it had no job.
  bool IsQuiet() const;

 private:
  using Clock = std::chrono::steady_clock;

  absl::Status Spawn();
  absl::StatusOr<size_t> ReadSome(MutableBytes out) override;
  absl::Status WriteAll(Bytes bytes) override;
  // Waits until `transfer` moves some bytes, and charges the time.
  absl::StatusOr<size_t> Transfer(int16_t event,
                                  absl::FunctionRef<ssize_t()> transfer);
  // Kills and reaps the worker, and says what it died of first.
  absl::Status Reap();

  const Config& config_;
  pid_t pid_ = 0;
  UniqueFd socket_;
  UniqueFd lifeline_;
  Channel channel_;
  uint64_t calls_ = 0;
  Clock::duration time_left_ = {};
};

}  // namespace bmpsan::sandbox

#endif  // BMPSAN_SANDBOX_PROCESS_H_

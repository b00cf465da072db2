// The two ends of the sandbox's protocol, in one process.

#ifndef BMPSAN_FUZZ_HARNESS_TRANSCRIPT_H_
#define BMPSAN_FUZZ_HARNESS_TRANSCRIPT_H_

#include <sys/socket.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdint>
#include <vector>

#include "bmpsan/unique_fd.h"
#include "bytes/reader.h"
#include "harness/io.h"
#include "harness/require.h"
#include "harness/second_thread.h"
#include "sandbox/job.h"

namespace bmpsan::fuzz {

using Transcript = std::vector<uint8_t>;

// Slots in ordinary memory. They are not shared under a low limit on file size.
class FakeSharedMemory {
 public:
  explicit FakeSharedMemory(size_t slot_size, bool is_shared = true)
      : memory_(sandbox::kAllSlots * slot_size), is_shared_(is_shared) {}

  sandbox::Slots slots() { return {memory_, is_shared_}; }
  // All that a worker may write.
  absl::Span<uint8_t> outputs() { return slots().outputs(); }
  bool is_blank() const { return Reader(memory_).AllZero(); }

 private:
  std::vector<uint8_t> memory_;
  bool is_shared_;
};

// Receives the bytes of `script`, and records whatever is sent.
class ScriptedChannel : public sandbox::Channel {
 public:
  ScriptedChannel(absl::Span<const uint8_t> script, FakeSharedMemory& shared)
      : Channel(shared.slots()), script_(script) {}

  absl::StatusOr<size_t> ReadSome(MutableBytes out) override {
    if (script_.empty()) return absl::InternalError("the script has ended");
    const size_t count = std::min(out.size(), script_.size());
    std::copy_n(script_.begin(), count, out.begin());
    script_.remove_prefix(count);
    return count;
  }
  absl::Status WriteAll(bmpsan::Bytes bytes) override {
    sent_.insert(sent_.end(), bytes.begin(), bytes.end());
    return absl::OkStatus();
  }

  const Transcript& sent() const { return sent_; }

 private:
  absl::Span<const uint8_t> script_;
  Transcript sent_;
};

// One end of a socket, which is read `step` bytes at a time.
class SocketChannel final : public sandbox::Channel {
 public:
  SocketChannel(int socket, FakeSharedMemory& shared, size_t step)
      : Channel(shared.slots()), socket_(socket), step_(step) {}

  absl::StatusOr<size_t> ReadSome(MutableBytes out) override {
    if (given_ == received_.size()) {
      ssize_t count = 0;
      do {
        count = read(socket_.get(), out.data(), out.size());
      } while (count < 0 && errno == EINTR);
      FUZZ_REQUIRE(count > 0);
      received_.insert(received_.end(), out.begin(), out.begin() + count);
    }
    const size_t count =
        std::min({step_, out.size(), received_.size() - given_});
    std::copy_n(&received_[given_], count, out.begin());
    given_ += count;
    return count;
  }
  absl::Status WriteAll(bmpsan::Bytes bytes) override {
    return FileSink(socket_.get()).Write(bytes);
  }

  const Transcript& received() const { return received_; }

 private:
  UniqueFd socket_;
  size_t step_;
  Transcript received_;
  size_t given_ = 0;
};

// Stands for a worker that changes its slots at the worst time: after the
// parent's checks, and before the sink has the bytes.
class RacedSink final : public FakeSink {
 public:
  RacedSink(bool can_discard, FakeSharedMemory& shared)
      : FakeSink(can_discard), outputs_(shared.outputs()) {}

  absl::Status Write(View bytes) override {
    const Transcript before(outputs_.begin(), outputs_.end());
    std::ranges::fill(outputs_, '<');
    absl::Status status = FakeSink::Write(bytes);
    std::ranges::copy(before, outputs_.begin());
    return status;
  }

 private:
  absl::Span<uint8_t> outputs_;
};

struct Exchange {
  Inspection result;
  Transcript reply;  // All that the worker sent.
};

// Has the real worker, in a thread, answer the real parent. Neither may fail.
inline Exchange RunBothSides(const sandbox::Call& call,
                             FakeSharedMemory& shared, size_t step = SIZE_MAX) {
  int ends[2];
  FUZZ_REQUIRE(socketpair(AF_UNIX, SOCK_STREAM, 0, ends) == 0);
  SocketChannel worker(ends[0], shared, step);
  const sandbox::Slots slots = shared.slots();
  FakeSharedMemory workers_own(slots.is_shared ? 0 : slots.slot_size(),
                               /*is_shared=*/false);
  SocketChannel parent(ends[1], slots.is_shared ? shared : workers_own, step);
  SecondThread::Get().Start([&] {
    const Parsers parsers = {call.options.embedded_decoder,
                             call.options.profile_converter};
    FUZZ_REQUIRE(ServeJob(parent, parsers).ok());
  });
  Inspection result = FUZZ_VALUE(RunJob(worker, call));
  SecondThread::Get().Join();
  FUZZ_REQUIRE(shared.is_blank());  // The next worker would be given it.
  return {std::move(result), worker.received()};
}

// Runs the parent's side against a worker that sends `reply`.
inline absl::StatusOr<Inspection> RunParent(absl::Span<const uint8_t> reply,
                                            const sandbox::Call& call,
                                            FakeSharedMemory& shared) {
  ScriptedChannel worker(reply, shared);
  return RunJob(worker, call);
}

}  // namespace bmpsan::fuzz

#endif  // BMPSAN_FUZZ_HARNESS_TRANSCRIPT_H_

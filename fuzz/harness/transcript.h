// The two ends of the sandbox's protocol, in one process.

#ifndef BMPSAN_FUZZ_HARNESS_TRANSCRIPT_H_
#define BMPSAN_FUZZ_HARNESS_TRANSCRIPT_H_

#include <sys/socket.h>
#include <unistd.h>

#include <algorithm>
#include <cstdint>
#include <vector>

#include "bmpsan/unique_fd.h"
#include "harness/io.h"
#include "harness/require.h"
#include "harness/second_thread.h"
#include "sandbox/conversation.h"
#include "sandbox/serve.h"

namespace bmpsan::fuzz {

using Transcript = std::vector<uint8_t>;

// So small that an ordinary seed crosses through them.
inline constexpr size_t kTinySlot = 64;

// The memory that both ends see.
class FakeShared {
 public:
  explicit FakeShared(size_t slot_size = kTinySlot)
      : memory_(sandbox::kAllSlots * slot_size) {}

  size_t slot_size() const { return memory_.size() / sandbox::kAllSlots; }
  sandbox::Slots slots() { return sandbox::Slots(absl::MakeSpan(memory_)); }
  // All that a worker may write.
  absl::Span<uint8_t> outputs() {
    return absl::MakeSpan(memory_).last(sandbox::kOutputSlots * slot_size());
  }

 private:
  std::vector<uint8_t> memory_;
};

class FakeStream : public sandbox::Stream {
 public:
  explicit FakeStream(FakeShared& shared) : shared_(shared) {}

  size_t slot_size() const override { return shared_.slot_size(); }
  absl::StatusOr<sandbox::Slots> UseSlots() override { return shared_.slots(); }

 private:
  FakeShared& shared_;
};

// A peer that says what `script` holds, whatever it is told.
class ScriptedPeer final : public FakeStream {
 public:
  ScriptedPeer(absl::Span<const uint8_t> script, FakeShared& shared)
      : FakeStream(shared), script_(script) {}

  absl::StatusOr<size_t> ReadSome(MutableBytes out) override {
    if (script_.empty()) return absl::InternalError("the script has ended");
    const size_t count = std::min(out.size(), script_.size());
    std::copy_n(script_.begin(), count, out.begin());
    script_.remove_prefix(count);
    return count;
  }
  absl::Status WriteAll(bmpsan::Bytes bytes) override {
    heard_.insert(heard_.end(), bytes.begin(), bytes.end());
    return absl::OkStatus();
  }

  const Transcript& heard() const { return heard_; }

 private:
  absl::Span<const uint8_t> script_;
  Transcript heard_;
};

// One end of a socket, which is read `step` bytes at a time.
class LivePeer final : public FakeStream {
 public:
  LivePeer(int socket, FakeShared& shared, size_t step)
      : FakeStream(shared), socket_(socket), step_(step) {}

  absl::StatusOr<size_t> ReadSome(MutableBytes out) override {
    if (given_ == said_.size()) {
      const ssize_t count =
          TEMP_FAILURE_RETRY(read(socket_.get(), out.data(), out.size()));
      FUZZ_REQUIRE(count > 0);
      said_.insert(said_.end(), out.begin(), out.begin() + count);
    }
    const size_t count = std::min({step_, out.size(), said_.size() - given_});
    std::copy_n(&said_[given_], count, out.begin());
    given_ += count;
    return count;
  }
  absl::Status WriteAll(bmpsan::Bytes bytes) override {
    return FileSink(socket_.get()).Write(bytes);
  }

  const Transcript& said() const { return said_; }

 private:
  UniqueFd socket_;
  size_t step_;
  Transcript said_;
  size_t given_ = 0;
};

// Stands for a worker that changes its slots at the worst time: after the
// parent's checks, and before the sink has the bytes.
class RacedSink final : public WatchfulSink {
 public:
  RacedSink(bool can_discard, FakeShared& shared)
      : WatchfulSink(can_discard), outputs_(shared.outputs()) {}

  absl::Status Write(View bytes) override {
    const Transcript before(outputs_.begin(), outputs_.end());
    std::ranges::fill(outputs_, '<');
    absl::Status status = WatchfulSink::Write(bytes);
    std::ranges::copy(before, outputs_.begin());
    return status;
  }

 private:
  absl::Span<uint8_t> outputs_;
};

struct Relayed {
  Inspection result;
  Transcript reply;  // All that the worker said.
};

// Has the real worker, in a thread, answer the real parent. Neither may fail.
inline Relayed Relay(const sandbox::Call& call, FakeShared& shared,
                     size_t step = SIZE_MAX) {
  int ends[2];
  FUZZ_REQUIRE(socketpair(AF_UNIX, SOCK_STREAM, 0, ends) == 0);
  LivePeer worker(ends[0], shared, step);
  LivePeer parent(ends[1], shared, step);
  SecondThread::Get().Start([&] {
    sandbox::Channel channel(parent);
    const Parsers parsers = {call.options.embedded_decoder,
                             call.options.profile_converter};
    FUZZ_REQUIRE(ServeJob(channel, parsers).ok() && !channel.has_unread());
  });
  sandbox::Channel channel(worker);
  Inspection result = FUZZ_VALUE(Converse(channel, call));
  SecondThread::Get().Join();
  return {std::move(result), worker.said()};
}

// What the parent makes of `reply`.
inline absl::StatusOr<Inspection> Hear(absl::Span<const uint8_t> reply,
                                       const sandbox::Call& call,
                                       FakeShared& shared) {
  ScriptedPeer worker(reply, shared);
  sandbox::Channel channel(worker);
  return Converse(channel, call);
}

}  // namespace bmpsan::fuzz

#endif  // BMPSAN_FUZZ_HARNESS_TRANSCRIPT_H_

// The two ends of the sandbox's protocol, in one process.

#ifndef BMPSAN_FUZZ_HARNESS_TRANSCRIPT_H_
#define BMPSAN_FUZZ_HARNESS_TRANSCRIPT_H_

#include <algorithm>
#include <cstdint>
#include <vector>

#include "harness/require.h"
#include "sandbox/conversation.h"
#include "sandbox/serve.h"

namespace bmpsan::fuzz {

using Transcript = std::vector<uint8_t>;

// A peer that says what `script` holds, `step` bytes at a time, whatever it is
// told.
class ScriptedPeer final : public sandbox::Stream {
 public:
  explicit ScriptedPeer(absl::Span<const uint8_t> script,
                        size_t step = SIZE_MAX)
      : script_(script), step_(step) {}

  absl::StatusOr<size_t> ReadSome(absl::Span<uint8_t> out) override {
    if (script_.empty()) return absl::InternalError("the script has ended");
    const size_t count = std::min({step_, out.size(), script_.size()});
    std::copy_n(script_.begin(), count, out.begin());
    script_.remove_prefix(count);
    return count;
  }
  absl::Status WriteAll(absl::Span<const uint8_t> bytes) override {
    heard_.insert(heard_.end(), bytes.begin(), bytes.end());
    return absl::OkStatus();
  }

  const Transcript& heard() const { return heard_; }

 private:
  absl::Span<const uint8_t> script_;
  size_t step_;
  Transcript heard_;
};

// What a real worker answers. The input is small enough to go with the job.
inline Transcript HonestReply(const sandbox::Call& call) {
  ScriptedPeer worker({});
  sandbox::Channel to_worker(worker);
  FUZZ_REQUIRE(!Converse(to_worker, call).ok());

  ScriptedPeer parent(worker.heard());
  sandbox::Channel to_parent(parent);
  const Parsers parsers = {call.options.embedded_decoder,
                           call.options.profile_converter};
  FUZZ_REQUIRE(ServeJob(to_parent, parsers).ok());
  return parent.heard();
}

// What the parent makes of `reply`.
inline absl::StatusOr<Inspection> Hear(absl::Span<const uint8_t> reply,
                                       const sandbox::Call& call,
                                       size_t step = SIZE_MAX) {
  ScriptedPeer worker(reply, step);
  sandbox::Channel channel(worker);
  return Converse(channel, call);
}

}  // namespace bmpsan::fuzz

#endif  // BMPSAN_FUZZ_HARNESS_TRANSCRIPT_H_

// The two sides of one job. docs/architecture.md has the exchange as a diagram.
// Nothing here makes a system call, so the fuzzers run both sides in-process.

#ifndef BMPSAN_SANDBOX_JOB_H_
#define BMPSAN_SANDBOX_JOB_H_

#include <functional>

#include "absl/status/statusor.h"
#include "bmpsan/inspect.h"
#include "sandbox/channel.h"
#include "sandbox/messages.h"

namespace bmpsan::sandbox {

// ---- The parent, which trusts nothing that it receives ----

struct Call {
  Task task;
  const Source& source;
  const Options& options;
  Sink* sink = nullptr;  // For kSanitize and kDecode.
  std::function<void(const RleCommand&)> visit = {};  // For kListRle.
};

// Waits until a new worker says that it is confined, and of this release.
absl::Status AwaitReady(Channel& channel);

// Has the worker do one call. An Inspection has room for every task's result,
// and only the parts that this one gives are set. After a failure the channel
// must not be used again.
absl::StatusOr<Inspection> RunJob(Channel& channel, const Call& call);

// Checks a worker's result against the contracts in the public headers, which
// the code that prints a report relies on. It cannot tell whether the verdict
// is true.
absl::Status ValidateResult(const Inspection& result, const Job& job);

// ---- The worker ----

// Waits for one job and answers it. Fails only if the channel does.
absl::Status ServeJob(Channel& channel, const Parsers& parsers);

absl::Status SendFailure(Channel& channel, const absl::Status& failure);

}  // namespace bmpsan::sandbox

#endif  // BMPSAN_SANDBOX_JOB_H_

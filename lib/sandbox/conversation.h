// The parent's side of the protocol. It believes nothing that it is sent.

#ifndef BMPSAN_SANDBOX_CONVERSATION_H_
#define BMPSAN_SANDBOX_CONVERSATION_H_

#include <functional>

#include "absl/status/statusor.h"
#include "bmpsan/inspect.h"
#include "sandbox/channel.h"
#include "sandbox/messages.h"

namespace bmpsan::sandbox {

struct Call {
  Task task;
  const Source& source;
  const Options& options;
  Sink* sink = nullptr;                               // For kSanitize.
  std::function<void(const RleCommand&)> visit = {};  // For kListRle.
};

// Waits until a new worker says that it is confined.
absl::Status AwaitReady(Channel& channel);

// Has the worker do one job. The result has only the parts that the task gives.
// After a failure the channel is of no more use.
absl::StatusOr<Inspection> Converse(Channel& channel, const Call& call);

}  // namespace bmpsan::sandbox

#endif  // BMPSAN_SANDBOX_CONVERSATION_H_

// The worker's side of the protocol.

#ifndef BMPSAN_SANDBOX_SERVE_H_
#define BMPSAN_SANDBOX_SERVE_H_

#include "absl/status/status.h"
#include "bmpsan/options.h"
#include "sandbox/channel.h"

namespace bmpsan::sandbox {

// Waits for one job and answers it. Fails only if the channel does.
absl::Status ServeJob(Channel& channel, const Parsers& parsers);

absl::Status SendFailure(Channel& channel, const absl::Status& failure);

}  // namespace bmpsan::sandbox

#endif  // BMPSAN_SANDBOX_SERVE_H_

// A zygote's answer to an order: one packet, with the parent's ends of a new
// worker.

#ifndef BMPSAN_SANDBOX_HANDOVER_H_
#define BMPSAN_SANDBOX_HANDOVER_H_

#include <sys/types.h>

#include "bmpsan/unique_fd.h"

namespace bmpsan::sandbox {

struct Handover {
  pid_t pid = 0;  // Or minus the error number, and then no descriptors.
  UniqueFd socket = UniqueFd();
  UniqueFd shared_file = UniqueFd();
};

// Each returns what sendmsg or recvmsg does. Receiving does not wait.
ssize_t SendHandover(int socket, const Handover& handover);
ssize_t ReceiveHandover(int socket, Handover& handover);

}  // namespace bmpsan::sandbox

#endif  // BMPSAN_SANDBOX_HANDOVER_H_

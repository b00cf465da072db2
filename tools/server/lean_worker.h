#ifndef BMPSAN_TOOLS_SERVER_LEAN_WORKER_H_
#define BMPSAN_TOOLS_SERVER_LEAN_WORKER_H_

#include "bmpsan/unique_fd.h"
#include "server/config.h"

namespace bmpsan::server {

// A fork costs by the libraries that are mapped, and the server has those of
// HTTP and TLS. So if a bmpsan lies beside it and works as its worker, this
// puts that one in `config`. The result must stay open: it keeps the file from
// being replaced by an upgrade.
UniqueFd ChooseLeanWorker(Config& config);

}  // namespace bmpsan::server

#endif  // BMPSAN_TOOLS_SERVER_LEAN_WORKER_H_

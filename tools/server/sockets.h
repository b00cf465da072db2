#ifndef BMPSAN_TOOLS_SERVER_SOCKETS_H_
#define BMPSAN_TOOLS_SERVER_SOCKETS_H_

#include <sys/socket.h>

#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "bmpsan/unique_fd.h"

namespace bmpsan::server {

struct Listener {
  UniqueFd socket;
  std::string address;  // With the port that was taken.
};

// `address` is HOST:PORT or [HOST]:PORT; if not, the error is kInvalidArgument.
absl::StatusOr<Listener> Listen(absl::string_view address);

// `address` is as for Listen. Each send and receive times out after 10 seconds.
absl::StatusOr<UniqueFd> Connect(absl::string_view address);

// Such as "127.0.0.1:8080" or "[::1]:8080".
std::string AddressText(const sockaddr& address);

}  // namespace bmpsan::server

#endif  // BMPSAN_TOOLS_SERVER_SOCKETS_H_

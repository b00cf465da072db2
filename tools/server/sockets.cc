#include "server/sockets.h"

#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>

#include <cerrno>
#include <memory>
#include <system_error>

#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "bmpsan/values.h"

namespace bmpsan::server {
namespace {

// By default the kernel buffers megabytes of a response, and a slow reader
// would seem to make no progress while it drains them.
constexpr int kMaxUnsent = 128 << 10;

bool SetOption(int socket, int level, int name, int value) {
  return setsockopt(socket, level, name, &value, sizeof value) == 0;
}

absl::Status SocketError(absl::string_view verb, absl::string_view address) {
  return absl::UnavailableError(
      absl::StrCat("cannot ", verb, " ", address, ": ",
                   std::generic_category().message(errno)));
}

using Addresses = std::unique_ptr<addrinfo, void (*)(addrinfo*)>;

absl::StatusOr<Addresses> Resolve(absl::string_view address) {
  const size_t colon = address.rfind(':');
  const absl::string_view host =
      absl::StripSuffix(absl::StripPrefix(address.substr(0, colon), "["), "]");
  const std::string port(
      colon == absl::string_view::npos ? "" : address.substr(colon + 1));
  if (host.empty() || !ParseNumber(port, 0, UINT16_MAX).ok()) {
    return absl::InvalidArgumentError(absl::StrCat(
        "--listen: '", address, "' is not HOST:PORT, such as 127.0.0.1:8080"));
  }
  addrinfo hints = {};
  hints.ai_socktype = SOCK_STREAM;
  addrinfo* found = nullptr;
  const int error =
      getaddrinfo(std::string{host}.c_str(), port.c_str(), &hints, &found);
  if (error == 0) return Addresses(found, freeaddrinfo);
  return absl::UnavailableError(
      absl::StrCat("cannot find ", address, ": ", gai_strerror(error)));
}

}  // namespace

std::string AddressText(const sockaddr& address) {
  const bool v6 = address.sa_family == AF_INET6;
  char host[NI_MAXHOST];
  char port[NI_MAXSERV];
  if (getnameinfo(&address, v6 ? sizeof(sockaddr_in6) : sizeof(sockaddr_in),
                  host, sizeof host, port, sizeof port,
                  NI_NUMERICHOST | NI_NUMERICSERV) != 0) {
    return "";
  }
  return absl::StrCat(v6 ? "[" : "", host, v6 ? "]:" : ":", port);
}

absl::StatusOr<Listener> Listen(absl::string_view address) {
  const absl::StatusOr<Addresses> resolved = Resolve(address);
  if (!resolved.ok()) return resolved.status();
  addrinfo* const found = resolved->get();
  UniqueFd listener(
      socket(found->ai_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0));
  const int fd = listener.get();
  if (!listener.valid() || !SetOption(fd, SOL_SOCKET, SO_REUSEADDR, 1) ||
      !SetOption(fd, IPPROTO_TCP, TCP_NOTSENT_LOWAT, kMaxUnsent) ||
      bind(fd, found->ai_addr, found->ai_addrlen) != 0 ||
      listen(fd, SOMAXCONN) != 0 ||
      getsockname(fd, found->ai_addr, &found->ai_addrlen) != 0) {
    return SocketError("listen on", address);
  }
  return Listener{std::move(listener), AddressText(*found->ai_addr)};
}

absl::StatusOr<UniqueFd> Connect(absl::string_view address) {
  const absl::StatusOr<Addresses> resolved = Resolve(address);
  if (!resolved.ok()) return resolved.status();
  const addrinfo& found = **resolved;
  UniqueFd server(socket(found.ai_family, SOCK_STREAM | SOCK_CLOEXEC, 0));
  const timeval timeout = {.tv_sec = 10, .tv_usec = 0};
  for (const int option : {SO_SNDTIMEO, SO_RCVTIMEO}) {
    setsockopt(server.get(), SOL_SOCKET, option, &timeout, sizeof timeout);
  }
  if (connect(server.get(), found.ai_addr, found.ai_addrlen) != 0) {
    return SocketError("reach", address);
  }
  return server;
}

}  // namespace bmpsan::server

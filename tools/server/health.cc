#include "server/health.h"

#include <sys/socket.h>

#include <array>

#include "absl/strings/str_cat.h"
#include "server/sockets.h"

namespace bmpsan::server {

absl::Status CheckHealth(absl::string_view address) {
  constexpr absl::string_view kRequest =
      "GET /healthz HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n";
  constexpr absl::string_view kHealthy = "HTTP/1.1 200";
  const absl::StatusOr<UniqueFd> server = Connect(address);
  if (!server.ok()) return server.status();
  send(server->get(), kRequest.data(), kRequest.size(), MSG_NOSIGNAL);
  std::array<char, kHealthy.size()> answer = {};
  recv(server->get(), answer.data(), answer.size(), MSG_WAITALL);
  return absl::string_view(answer.data(), answer.size()) == kHealthy
             ? absl::OkStatus()
             : absl::UnavailableError(absl::StrCat(address, " is not healthy"));
}

}  // namespace bmpsan::server

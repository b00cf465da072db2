// Connects RequestHandler to libmicrohttpd, with a thread for each connection.

#ifndef BMPSAN_TOOLS_SERVER_HTTP_H_
#define BMPSAN_TOOLS_SERVER_HTTP_H_

#include <cstdint>

#include "bmpsan/unique_fd.h"
#include "server/service.h"

struct MHD_Daemon;

namespace bmpsan::server {

// Room for dropped connections that their threads have not closed yet.
inline constexpr uint32_t kClosingConnections = 64;

class HttpServer {
 public:
  // Starts to serve. `service` outlives it.
  HttpServer(Service& service, UniqueFd listener);
  HttpServer(const HttpServer&) = delete;
  HttpServer& operator=(const HttpServer&) = delete;
  ~HttpServer();

  bool running() const { return daemon_ != nullptr; }

  // New connections are refused from now on; open ones are still served.
  void StopListening();

 private:
  UniqueFd listener_;
  MHD_Daemon* daemon_;
};

}  // namespace bmpsan::server

#endif  // BMPSAN_TOOLS_SERVER_HTTP_H_

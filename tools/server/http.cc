#include "server/http.h"

#include <microhttpd.h>
#include <sys/socket.h>

#include <algorithm>
#include <cstring>
#include <memory>
#include <string>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "server/request_handler.h"
#include "server/request_target.h"
#include "server/sockets.h"

namespace bmpsan::server {
namespace {

// For a connection's headers, and for each read of its body.
constexpr size_t kConnectionMemory = size_t{64} << 10;
constexpr size_t kStackSize = size_t{512} << 10;
// A longer response is sent in blocks, so that each one extends the deadline.
constexpr size_t kBlockSize = size_t{128} << 10;

// libmicrohttpd allocates a block for each response, outside --max-held.
size_t BlockSizeFor(absl::string_view body) {
  return std::min(body.size() / 32, kBlockSize);
}

// Before 1.0.5, libmicrohttpd can end a request earlier than a proxy in front
// does, and would run the rest as another request (request smuggling). Many of
// the causes, such as a folded line or a NUL, leave no trace in what it hands
// over. So with those versions, no connection gets a second request.
bool CanReuseConnections() {
  return strverscmp(MHD_get_version(), "1.0.5") >= 0;
}

Service& ServiceOf(void* service) { return *static_cast<Service*>(service); }

void OnConnection(void* service, MHD_Connection* connection, void** client,
                  MHD_ConnectionNotificationCode event) noexcept {
  Clients& clients = ServiceOf(service).clients;
  if (event == MHD_CONNECTION_NOTIFY_STARTED) {
    *client = &clients.Open(
        MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)
            ->connect_fd);
  } else {
    clients.Close(*static_cast<Client*>(*client));
  }
}

// libmicrohttpd's own path is no use: it is percent-decoded with the host still
// in it, so the two can no longer be told apart.
std::string DecodedPath(const char* target) {
  std::string path{PathOf(absl::NullSafeStringView(target))};
  path.resize(MHD_http_unescape(path.data()));
  return path;
}

// What this returns is given to OnRequest and then to OnEnd.
void* OnFirstLine(void* service, const char* target,
                  MHD_Connection* connection) noexcept {
  void* client =
      MHD_get_connection_info(connection, MHD_CONNECTION_INFO_SOCKET_CONTEXT)
          ->socket_context;
  const sockaddr* peer =
      MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CLIENT_ADDRESS)
          ->client_addr;
  return std::make_unique<RequestHandler>(
             ServiceOf(service), *static_cast<Client*>(client),
             AddressText(*peer), DecodedPath(target))
      .release();
}

MHD_Result AddToHead(void* context, MHD_ValueKind kind, const char* name,
                     size_t name_size, const char* value,
                     size_t value_size) noexcept {
  RequestHead& head = *static_cast<RequestHead*>(context);
  const std::string text =
      value != nullptr ? std::string(value, value_size) : "";
  if (kind == MHD_GET_ARGUMENT_KIND) {
    head.query.emplace_back(std::string(name, name_size), text);
    return MHD_YES;
  }
  const auto [entry, is_new] =
      head.headers.emplace(absl::AsciiStrToLower({name, name_size}), text);
  if (!is_new) absl::StrAppend(&entry->second, ",", text);
  return MHD_YES;
}

ssize_t OnWritable(void* handler, uint64_t offset, char* out,
                   size_t size) noexcept {
  return static_cast<ssize_t>(
      static_cast<RequestHandler*>(handler)->Transmit(offset, {out, size}));
}

MHD_Result QueueResponse(MHD_Connection* connection, RequestHandler& handler) {
  const Response& ours = handler.Finish(CanReuseConnections());
  if (ours.status == 0) return MHD_NO;
  const absl::string_view body = ours.body;
  const std::unique_ptr<MHD_Response, void (*)(MHD_Response*)> response(
      body.size() <= kBlockSize
          ? MHD_create_response_from_buffer(body.size(),
                                            const_cast<char*>(body.data()),
                                            MHD_RESPMEM_PERSISTENT)
          : MHD_create_response_from_callback(body.size(), BlockSizeFor(body),
                                              OnWritable, &handler, nullptr),
      MHD_destroy_response);
  if (response == nullptr) return MHD_NO;
  for (const auto& [name, value] : ours.headers) {
    if (MHD_add_response_header(response.get(), name, value.c_str()) ==
        MHD_NO) {
      return MHD_NO;
    }
  }
  return MHD_queue_response(connection, ours.status, response.get());
}

// Called after the headers, for each piece of the body, and once more. An
// answer can be given on the first call, which ends the connection, or the
// last.
MHD_Result OnRequest(void* /*unused*/, MHD_Connection* connection,
                     const char* /*path*/, const char* method,
                     const char* /*version*/, const char* bytes, size_t* size,
                     void** context) noexcept {
  RequestHandler& handler = *static_cast<RequestHandler*>(*context);
  if (*size > 0) {
    return handler.Receive({bytes, std::exchange(*size, 0)}) ? MHD_YES : MHD_NO;
  }
  if (!handler.started()) {
    RequestHead head = {method, {}, {}};
    for (const MHD_ValueKind kind : {MHD_HEADER_KIND, MHD_GET_ARGUMENT_KIND}) {
      MHD_get_connection_values_n(connection, kind, AddToHead, &head);
    }
    if (handler.Start(head)) return MHD_YES;
  }
  return QueueResponse(connection, handler);
}

// The status may be one that libmicrohttpd gave to a malformed request.
// NOLINTNEXTLINE(bugprone-exception-escape): the log replaces bad UTF-8.
void OnEnd(void* /*unused*/, MHD_Connection* connection, void** context,
           MHD_RequestTerminationCode how) noexcept {
  const std::unique_ptr<RequestHandler> handler(
      static_cast<RequestHandler*>(std::exchange(*context, nullptr)));
  if (handler == nullptr) return;
  const MHD_ConnectionInfo* answered =
      MHD_get_connection_info(connection, MHD_CONNECTION_INFO_HTTP_STATUS);
  handler->End(answered != nullptr ? answered->http_status : 0,
               how == MHD_REQUEST_TERMINATED_COMPLETED_OK);
}

}  // namespace

// Timeouts are left to Clients: libmicrohttpd's restart with every byte.
HttpServer::HttpServer(Service& service, UniqueFd listener)
    : listener_(std::move(listener)),
      // clang-format off
      daemon_(MHD_start_daemon(
          MHD_USE_POLL_INTERNAL_THREAD | MHD_USE_THREAD_PER_CONNECTION |
              MHD_USE_ITC,
          /*port=*/0, nullptr, nullptr, OnRequest, nullptr,
          MHD_OPTION_LISTEN_SOCKET, listener_.get(),
          MHD_OPTION_CONNECTION_LIMIT,
              service.config.max_connections + kClosingConnections,
          MHD_OPTION_CONNECTION_MEMORY_LIMIT, kConnectionMemory,
          MHD_OPTION_THREAD_STACK_SIZE, kStackSize,
          MHD_OPTION_STRICT_FOR_CLIENT, 1,
          MHD_OPTION_NOTIFY_CONNECTION, OnConnection, &service,
          MHD_OPTION_URI_LOG_CALLBACK, OnFirstLine, &service,
          MHD_OPTION_NOTIFY_COMPLETED, OnEnd, nullptr,
          MHD_OPTION_END)) {}
// clang-format on

// The socket may be closed only after the daemon has stopped.
void HttpServer::StopListening() {
  MHD_quiesce_daemon(daemon_);
  shutdown(listener_.get(), SHUT_RDWR);
}

HttpServer::~HttpServer() {
  if (!running()) return;
  StopListening();  // Or the daemon would close the socket too.
  MHD_stop_daemon(daemon_);
}

}  // namespace bmpsan::server

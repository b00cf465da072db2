// Handles one HTTP request, and knows nothing of libmicrohttpd.

#ifndef BMPSAN_TOOLS_SERVER_REQUEST_HANDLER_H_
#define BMPSAN_TOOLS_SERVER_REQUEST_HANDLER_H_

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "server/held_bytes.h"
#include "server/log.h"
#include "server/request_target.h"
#include "server/service.h"

namespace bmpsan::server {

struct RequestHead {
  std::string method;
  Query query;
  // Names are in lower case. A repeated header's values are joined by commas.
  std::map<std::string, std::string> headers;
};

struct Response {
  unsigned int status = 0;
  std::vector<std::pair<const char*, std::string>> headers;
  absl::string_view body;  // Lasts as long as the handler.
};

class RequestHandler {
 public:
  RequestHandler(Service& service, Client& client, std::string peer,
                 std::string path);

  // Says whether the body is to be read. If not, call Finish at once.
  bool Start(const RequestHead& head);
  // Says whether to go on. If not, the connection is to be closed.
  bool Receive(absl::string_view bytes);
  // Blocks until there is a response. Its status is 0 if the client has gone.
  const Response& Finish(bool can_reuse_connection);
  // Copies the next part of the response's body, and returns its size.
  size_t Transmit(uint64_t offset, absl::Span<char> out);
  // Logs and counts the request, however far it got.
  void End(unsigned int status, bool complete);

  bool started() const { return !record_.method.empty(); }

 private:
  void Route(const RequestHead& head);
  absl::Status ReadOptions(const RequestHead& head);
  absl::Status Keep(absl::string_view bytes);
  absl::StatusOr<absl::string_view> FindFile();
  absl::StatusOr<Report> CheckOrSanitize();
  void RespondWithHealth();

  void SetResponse(unsigned int status, const char* type, std::string text);
  void RespondWithError(unsigned int status, absl::string_view reason);
  void RespondWithFailure(const absl::Status& failure);
  void RespondWithReport(Report report);

  bool too_large() const { return body_size_ > max_body_size_; }
  bool sanitizes() const { return record_.endpoint == "sanitize"; }
  bool makes_png() const { return options_.format == OutputFormat::kPng; }

  Service& service_;
  Client& client_;
  const Clock::time_point start_ = Clock::now();
  RequestRecord record_;

  Options options_;
  std::optional<std::string> form_type_;  // Of a multipart body.
  uint64_t body_size_ = 0;                // As declared, or as received so far.
  uint64_t max_body_size_ = 0;
  HeldBytes body_;

  Response response_;  // Its status is 0 until it is decided.
  std::string text_;
  HeldBytes picture_;
};

}  // namespace bmpsan::server

#endif  // BMPSAN_TOOLS_SERVER_REQUEST_HANDLER_H_

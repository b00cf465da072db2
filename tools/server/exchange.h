// One request and its answer, apart from the library that carries them.

#ifndef BMPSAN_TOOLS_SERVER_EXCHANGE_H_
#define BMPSAN_TOOLS_SERVER_EXCHANGE_H_

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "server/held_bytes.h"
#include "server/query.h"
#include "server/record.h"
#include "server/service.h"

namespace bmpsan::server {

struct Head {
  std::string method;
  Query query;
  // Names are in lower case. A repeated header's values are joined by commas.
  std::map<std::string, std::string> headers;
};

struct Answer {
  unsigned int status = 0;
  std::vector<std::pair<const char*, std::string>> headers;
  absl::string_view body;  // Lasts as long as the exchange.
};

class Exchange {
 public:
  Exchange(Service& service, Client& client, std::string peer,
           std::string path);

  // Says whether the body is to be read. If not, call Finish at once.
  bool Start(const Head& head);
  // Says whether to go on. If not, the connection is to be closed.
  bool Receive(absl::string_view bytes);
  // Blocks until there is an answer.
  const Answer& Finish();
  // Copies the next part of the answer's body, and says how much.
  size_t Transmit(uint64_t offset, absl::Span<char> out);
  // Logs and counts the request, however far it got.
  void End(unsigned int status, bool complete);

  bool started() const { return !record_.method.empty(); }

 private:
  void Route(const Head& head);
  absl::Status Admit(const Head& head);
  absl::StatusOr<absl::string_view> FindFile();
  absl::StatusOr<Report> Judge();
  void TellHealth();

  void Say(unsigned int status, const char* type, std::string text);
  void Refuse(unsigned int status, absl::string_view reason);
  void Fail(const absl::Status& failure);
  void Conclude(Report report);

  bool too_large() const { return body_size_ > max_body_size_; }

  Service& service_;
  Client& client_;
  const Clock::time_point start_ = Clock::now();
  Record record_;

  Options options_;
  std::optional<std::string> form_type_;  // Of a multipart body.
  uint64_t body_size_ = 0;  // As declared, or as far as it has come.
  uint64_t max_body_size_ = 0;
  HeldBytes body_;

  Answer answer_;  // Decided once it has a status.
  std::string text_;
  HeldBytes picture_;
};

}  // namespace bmpsan::server

#endif  // BMPSAN_TOOLS_SERVER_EXCHANGE_H_

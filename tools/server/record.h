#ifndef BMPSAN_TOOLS_SERVER_RECORD_H_
#define BMPSAN_TOOLS_SERVER_RECORD_H_

#include <chrono>
#include <cstdint>
#include <optional>
#include <string>

#include "absl/strings/string_view.h"
#include "bmpsan/report.h"

namespace bmpsan::server {

// What the log and the metrics are told of one request. Its strings may hold
// any bytes, and its views are of constants.
struct Record {
  std::string peer;
  std::string id;  // From X-Request-Id.
  std::string method;
  std::string path;
  absl::string_view endpoint = "other";
  std::string file = "-";

  unsigned int status = 0;  // 0 if there was no answer.
  absl::string_view end;    // "complete", "dropped" or "broken".
  std::optional<Report> report;
  std::string error;
  bool worker_failed = false;

  uint64_t bytes_in = 0;
  uint64_t bytes_out = 0;
  std::chrono::duration<double> duration = {};
};

}  // namespace bmpsan::server

#endif  // BMPSAN_TOOLS_SERVER_RECORD_H_

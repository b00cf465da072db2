#ifndef BMPSAN_TOOLS_SERVER_LOG_H_
#define BMPSAN_TOOLS_SERVER_LOG_H_

#include <chrono>
#include <cstdint>
#include <optional>
#include <string>

#include "absl/strings/string_view.h"
#include "bmpsan/report.h"

namespace bmpsan::server {

// One request, for the log and the metrics. Its strings may hold any bytes,
// and its string_views point to constants.
struct RequestRecord {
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

// One line of JSON, in ASCII, for standard output.
std::string LogLine(const RequestRecord& record);

// One line for people, for standard error.
std::string MessageLine(absl::string_view message);

}  // namespace bmpsan::server

#endif  // BMPSAN_TOOLS_SERVER_LOG_H_

#include "server/log.h"

#include <cmath>
#include <string>

#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"
#include "absl/time/time.h"
#include "bmpsan/text.h"
#include "nlohmann/json.hpp"

namespace bmpsan::server {

std::string LogLine(const RequestRecord& record) {
  using Json = nlohmann::ordered_json;
  Json line;
  const auto add = [&line](const char* key, absl::string_view text) {
    constexpr size_t kLongest = 256;
    if (!text.empty()) line[key] = std::string{text.substr(0, kLongest)};
  };
  add("time", absl::FormatTime("%Y-%m-%dT%H:%M:%E3SZ", absl::Now(),
                               absl::UTCTimeZone()));
  add("peer", record.peer);
  add("id", record.id);
  add("method", record.method);
  add("path", record.path);
  line["status"] = record.status;
  add("end", record.end);
  line["ms"] = std::round(record.duration.count() * 1e6) / 1e3;
  line["bytes_in"] = record.bytes_in;
  line["bytes_out"] = record.bytes_out;
  if (record.report) {
    add("file", record.file);
    add("verdict", Name(record.report->verdict));
    Json& codes = line["codes"] = Json::array();
    for (const Diagnostic& diagnostic : record.report->diagnostics) {
      codes.push_back(std::string{Describe(diagnostic.code).name});
    }
  }
  add("error", record.error);

  return line.dump(/*indent=*/-1, ' ', /*ensure_ascii=*/true,
                   Json::error_handler_t::replace) +
         "\n";
}

std::string MessageLine(absl::string_view message) {
  return absl::StrCat("bmpsan-server: ", EscapeText(message), "\n");
}

}  // namespace bmpsan::server

#ifndef BMPSAN_TOOLS_SERVER_METRICS_H_
#define BMPSAN_TOOLS_SERVER_METRICS_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <map>
#include <mutex>
#include <string>
#include <utility>

#include "absl/strings/string_view.h"
#include "server/clients.h"
#include "server/log.h"

namespace bmpsan::server {

// Safe to share between threads. No label's value comes from a client.
class Metrics {
 public:
  Metrics();

  void Count(const RequestRecord& record);

  // In the text format of Prometheus.
  std::string Render(const Clients::Totals& totals, size_t queued,
                     uint64_t dropped_log_lines) const;

 private:
  static constexpr std::array kBuckets = {0.00025, 0.001, 0.0025, 0.005, 0.01,
                                          0.025,   0.05,  0.1,    0.25,  0.5,
                                          1.0,     2.5,   10.0,   30.0};
  struct Histogram {
    std::array<uint64_t, kBuckets.size()> at_most = {};
    uint64_t count = 0;
    double sum = 0;
  };

  mutable std::mutex mutex_;
  std::map<std::pair<absl::string_view, unsigned int>, uint64_t> requests_;
  std::map<absl::string_view, Histogram> durations_;
  std::map<Verdict, uint64_t> verdicts_;
  std::map<Code, uint64_t> codes_;
  uint64_t worker_failures_ = 0;
};

}  // namespace bmpsan::server

#endif  // BMPSAN_TOOLS_SERVER_METRICS_H_

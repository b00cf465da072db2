#include "server/metrics.h"

#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"

namespace bmpsan::server {
namespace {

class PrometheusWriter {
 public:
  void Family(absl::string_view name, absl::string_view type,
              absl::string_view help) {
    name_ = absl::StrCat("bmpsan_", name);
    absl::StrAppendFormat(&text_, "# HELP %s %s\n# TYPE %s %s\n", name_, help,
                          name_, type);
  }

  void Sample(const absl::AlphaNum& value,
              const std::vector<std::string>& labels = {},
              absl::string_view suffix = "") {
    absl::StrAppend(&text_, name_, suffix);
    if (!labels.empty()) {
      absl::StrAppend(&text_, "{", absl::StrJoin(labels, ","), "}");
    }
    absl::StrAppend(&text_, " ", value, "\n");
  }

  std::string Take() { return std::move(text_); }

 private:
  std::string name_;
  std::string text_;
};

std::string Label(absl::string_view name, const absl::AlphaNum& value) {
  return absl::StrCat(name, "=\"", value, "\"");
}

}  // namespace

// Prometheus sees a counter's first increase only if it was exported as zero.
Metrics::Metrics() {
  for (const Verdict verdict :
       {Verdict::kValid, Verdict::kRepairable, Verdict::kSalvaged,
        Verdict::kRejected, Verdict::kOverLimit}) {
    verdicts_[verdict] = 0;
  }
  for (const CodeInfo& info : Catalogue()) codes_[info.code] = 0;
}

void Metrics::Count(const RequestRecord& record) {
  const std::lock_guard lock(mutex_);
  ++requests_[{record.endpoint, record.status}];
  Histogram& histogram = durations_[record.endpoint];
  ++histogram.count;
  histogram.sum += record.duration.count();
  for (size_t i = 0; i < kBuckets.size(); ++i) {
    if (record.duration.count() <= kBuckets[i]) ++histogram.at_most[i];
  }
  if (record.worker_failed) ++worker_failures_;
  if (!record.report) return;
  ++verdicts_[record.report->verdict];
  for (const Diagnostic& diagnostic : record.report->diagnostics) {
    ++codes_[diagnostic.code];
  }
}

std::string Metrics::Render(const Clients::Totals& totals, size_t queued,
                            uint64_t dropped_log_lines) const {
  const std::lock_guard lock(mutex_);
  PrometheusWriter out;
  out.Family("requests_total", "counter", "Requests; status 0 is no answer.");
  for (const auto& [key, count] : requests_) {
    out.Sample(count,
               {Label("endpoint", key.first), Label("status", key.second)});
  }
  out.Family("verdicts_total", "counter", "Files, by verdict.");
  for (const auto& [verdict, count] : verdicts_) {
    out.Sample(count, {Label("verdict", Name(verdict))});
  }
  out.Family("diagnostics_total", "counter", "Files that had each code.");
  for (const auto& [code, count] : codes_) {
    out.Sample(count, {Label("code", Describe(code).name)});
  }

  out.Family("request_duration_seconds", "histogram",
             "From the request's first line to the answer's last byte.");
  for (const auto& [endpoint, histogram] : durations_) {
    const std::string label = Label("endpoint", endpoint);
    for (size_t i = 0; i < kBuckets.size(); ++i) {
      out.Sample(histogram.at_most[i], {label, Label("le", kBuckets[i])},
                 "_bucket");
    }
    out.Sample(histogram.count, {label, Label("le", "+Inf")}, "_bucket");
    out.Sample(absl::StrFormat("%f", histogram.sum), {label}, "_sum");
    out.Sample(histogram.count, {label}, "_count");
  }

  out.Family("worker_failures_total", "counter",
             "Requests whose worker died, timed out or could not start.");
  out.Sample(worker_failures_);
  out.Family("dropped_log_lines_total", "counter",
             "Lines of the log that could not be written.");
  out.Sample(dropped_log_lines);
  out.Family("queued_requests", "gauge", "Requests that wait for a worker.");
  out.Sample(queued);
  out.Family("connections", "gauge", "Open connections.");
  out.Sample(totals.connections);
  out.Family("held_bytes", "gauge", "Bytes of bodies and pictures in memory.");
  out.Sample(totals.held);
  return out.Take();
}

}  // namespace bmpsan::server

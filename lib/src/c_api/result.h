#ifndef BMPSAN_C_API_RESULT_H_
#define BMPSAN_C_API_RESULT_H_

#include <cstdint>
#include <forward_list>
#include <optional>
#include <string>
#include <vector>

#include "absl/strings/string_view.h"
#include "bmpsan/c_api.h"
#include "bmpsan/report.h"

// A report with views of it for C, or a failure. The views point into it, so it
// is never copied or changed.
struct bmpsan_result {
  bmpsan_result(bmpsan::Report judged, std::vector<uint8_t> clean);
  bmpsan_result(bmpsan_status failure, absl::string_view why)
      : status(failure), error(why) {}
  bmpsan_result(const bmpsan_result&) = delete;
  bmpsan_result& operator=(const bmpsan_result&) = delete;

  bmpsan_status status = BMPSAN_OK;
  std::string error;
  bmpsan::Report report;  // After a failure, an empty one that rejects.
  std::vector<uint8_t> output;
  std::optional<bmpsan_image> image;
  std::vector<bmpsan_diagnostic> diagnostics;

 private:
  // A copy that ends in a NUL, and lives as long as this does.
  const char* Keep(absl::string_view text) {
    return kept_.emplace_front(text).c_str();
  }

  std::forward_list<std::string> kept_;
};

#endif  // BMPSAN_C_API_RESULT_H_

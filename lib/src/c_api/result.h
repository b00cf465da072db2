#ifndef BMPSAN_C_API_RESULT_H_
#define BMPSAN_C_API_RESULT_H_

#include <cstdint>
#include <forward_list>
#include <optional>
#include <string>
#include <vector>

#include "absl/strings/string_view.h"
#include "bmpsan/c_api.h"
#include "bmpsan/inspect.h"

// What a call has found, with views of it for C, or a failure. The views point
// into it, so it is never copied or changed.
struct bmpsan_result {
  enum class Call : uint8_t { kCheck, kSanitize, kDecode, kInspect, kProbe };

  // `found` has a report alone, unless the call is kInspect.
  bmpsan_result(Call made_by, bmpsan::Inspection found,
                std::vector<uint8_t> made = {});
  bmpsan_result(bmpsan_status failure, absl::string_view why)
      : status(failure), error(why) {}
  bmpsan_result(const bmpsan_result&) = delete;
  bmpsan_result& operator=(const bmpsan_result&) = delete;

  Call call = Call::kCheck;
  bmpsan_status status = BMPSAN_OK;
  std::string error;
  bmpsan::Inspection inspection;
  // After a failure or a probe, one that rejects.
  const bmpsan::Report& report = inspection.report;
  std::vector<uint8_t> bytes;  // The clean file, or the pixels.
  std::optional<bmpsan_image> image;
  std::vector<bmpsan_diagnostic> diagnostics;
  std::vector<bmpsan_range> ranges;

 private:
  // A copy that ends in a NUL, and lives as long as this does.
  const char* Keep(absl::string_view text) {
    return kept_.emplace_front(text).c_str();
  }

  std::forward_list<std::string> kept_;
};

namespace bmpsan::c_api {
using Call = bmpsan_result::Call;
}  // namespace bmpsan::c_api

#endif  // BMPSAN_C_API_RESULT_H_

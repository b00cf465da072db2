// What the two opaque types of bmpsan/c_api.h hold.

#ifndef BMPSAN_C_API_HANDLES_H_
#define BMPSAN_C_API_HANDLES_H_

#include <array>
#include <cstdint>
#include <forward_list>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/string_view.h"
#include "bmpsan/c_api.h"
#include "bmpsan/inspect.h"
#include "bmpsan/option_table.h"
#include "bmpsan/sandbox.h"

namespace bmpsan::c_api {

// With no `program`, an installed one is searched for.
inline sandbox::Config WorkerConfig(std::string program = "") {
  return {.program = std::move(program),
          .opt_out = "bmpsan_options_no_sandbox"};
}

}  // namespace bmpsan::c_api

struct bmpsan_options {
  bmpsan::OptionReader reader = bmpsan::OptionReader();
  // The first failure of a setter, which is recorded without allocating.
  bmpsan_status status = BMPSAN_OK;
  std::array<char, 128> error = {};
  // Empty only after a failure. Naming a worker replaces it.
  mutable std::optional<bmpsan::sandbox::Selector> selector{
      std::in_place, bmpsan::c_api::WorkerConfig()};
};

// What a call has found, or its failure. The C structs in it point into its
// other members, so it is never copied or changed.
struct bmpsan_result {
  enum class Call : uint8_t { kCheck, kSanitize, kDecode, kInspect, kProbe };

  // Only the report of `found` is filled, unless the call is kInspect.
  bmpsan_result(Call made_by, bmpsan::Inspection found,
                std::vector<uint8_t> made, bool in_sandbox);
  bmpsan_result(bmpsan_status failure, absl::string_view why)
      : status(failure), error(why) {}
  bmpsan_result(const bmpsan_result&) = delete;
  bmpsan_result& operator=(const bmpsan_result&) = delete;

  Call call = Call::kCheck;
  bool sandboxed = false;
  bmpsan_status status = BMPSAN_OK;
  std::string error;
  bmpsan::Inspection inspection;
  // After a failure or a probe its verdict is kRejected.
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

// Unless this is BMPSAN_OK, a setter returns it and leaves `options` alone.
inline bmpsan_status StatusOf(const bmpsan_options* options) {
  return options == nullptr ? BMPSAN_ERROR_ARGUMENT : options->status;
}

}  // namespace bmpsan::c_api

#endif  // BMPSAN_C_API_HANDLES_H_

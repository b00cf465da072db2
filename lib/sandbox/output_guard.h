#ifndef BMPSAN_SANDBOX_OUTPUT_GUARD_H_
#define BMPSAN_SANDBOX_OUTPUT_GUARD_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "absl/status/status.h"
#include "bmpsan/io.h"
#include "bmpsan/options.h"
#include "bmpsan/report.h"
#include "bytes/span.h"
#include "write/canonical_header.h"
#include "write/defuse_rows.h"

namespace bmpsan::sandbox {

// Stands between a worker and the caller's sink. It passes only canonical
// headers, followed by exactly the bytes that they call for, so a worker that
// was taken over can choose the bytes after the headers, but not the structure.
// Nor can it put a banned byte or a magic number in a defused file. The last
// byte is held back until the report agrees, and so is the whole of an icon.
class OutputGuard {
 public:
  OutputGuard(Sink& sink, const Options& options, OutputRules rules)
      : sink_(sink), options_(options), rules_(rules) {}

  absl::Status Begin(uint64_t size);
  absl::Status Write(Bytes bytes);
  absl::Status Discard();

  // `report` must have passed ValidateResult.
  absl::Status Finish(const Report& report);

 private:
  // Sets `header_` if `file` starts with canonical headers.
  bool AcceptHeaders(Bytes file);
  // Whether `held_` is the start of an icon, which is checked only when whole.
  bool HoldsIcon() const;
  bool IsBmpOf(const Report& report) const;

  Sink& sink_;
  const Options& options_;
  OutputRules rules_;
  std::optional<uint64_t> size_;  // From Begin until Discard.
  uint64_t received_ = 0;
  std::optional<CanonicalHeader> header_;  // Once the headers have passed.
  std::optional<RowChecker> checker_;      // If the rows must be defused.
  std::vector<uint8_t> held_;  // Received, and not yet given to the sink.
};

}  // namespace bmpsan::sandbox

#endif  // BMPSAN_SANDBOX_OUTPUT_GUARD_H_

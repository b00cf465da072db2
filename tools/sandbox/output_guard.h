#ifndef BMPSAN_TOOLS_SANDBOX_OUTPUT_GUARD_H_
#define BMPSAN_TOOLS_SANDBOX_OUTPUT_GUARD_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "absl/status/status.h"
#include "bmpsan/io.h"
#include "bmpsan/options.h"
#include "bmpsan/report.h"
#include "bytes/span.h"
#include "write/canonical.h"

namespace bmpsan::sandbox {

// Stands between a worker and the caller's sink. It passes only canonical
// headers, followed by exactly the bytes that they call for, so a worker that
// was taken over can choose the colours but not the structure. The last byte is
// held back until the report agrees.
class OutputGuard {
 public:
  OutputGuard(Sink& sink, const Limits& limits)
      : sink_(sink), limits_(limits) {}

  absl::Status Begin(uint64_t size);
  absl::Status Write(Bytes bytes);
  absl::Status Discard();

  // `report` has passed its audit.
  absl::Status Finish(const Report& report);

 private:
  Sink& sink_;
  const Limits& limits_;
  std::optional<uint64_t> size_;  // From Begin until Discard.
  uint64_t received_ = 0;
  std::optional<Form> form_;  // Once the headers have passed.
  std::vector<uint8_t> held_;
};

}  // namespace bmpsan::sandbox

#endif  // BMPSAN_TOOLS_SANDBOX_OUTPUT_GUARD_H_

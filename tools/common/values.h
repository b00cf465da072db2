// The values of options. An error's message is for the user.

#ifndef BMPSAN_TOOLS_COMMON_VALUES_H_
#define BMPSAN_TOOLS_COMMON_VALUES_H_

#include <cstdint>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "bmpsan/codes.h"

namespace bmpsan {

// Decimal digits, then perhaps K, M, G or T for a power of 1024, which "B" or
// "iB" may follow. Letter case does not matter.
absl::StatusOr<uint64_t> ParseSize(absl::string_view text);

// Decimal digits alone.
absl::StatusOr<uint32_t> ParseNumber(absl::string_view text, uint32_t least,
                                     uint32_t most);

// "true" or "1"; "false" or "0".
absl::StatusOr<bool> ParseSwitch(absl::string_view text);

// The error suggests the code that was probably meant.
absl::StatusOr<Code> ParseCode(absl::string_view name);

}  // namespace bmpsan

#endif  // BMPSAN_TOOLS_COMMON_VALUES_H_

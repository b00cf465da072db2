// The values of options, as people type them. An error's message is for the
// user, and may quote the text as it is.

#ifndef BMPSAN_VALUES_H_
#define BMPSAN_VALUES_H_

#include <cstdint>
#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "absl/types/span.h"
#include "bmpsan/codes.h"

#pragma GCC visibility push(default)
namespace bmpsan {

// Decimal digits, then perhaps K, M, G or T for a power of 1024, which "B" or
// "iB" may follow. Letter case does not matter.
absl::StatusOr<uint64_t> ParseSize(absl::string_view text);

// The shortest text that ParseSize takes for `size`, such as "2G".
std::string FormatSize(uint64_t size);

// Decimal digits alone.
absl::StatusOr<uint32_t> ParseNumber(absl::string_view text, uint32_t least,
                                     uint32_t most);

// "true", "on", "yes" or "1", or their opposites, in any letter case.
absl::StatusOr<bool> ParseSwitch(absl::string_view text);

// The error suggests the code that was probably meant.
absl::StatusOr<Code> ParseCode(absl::string_view name);

// "; did you mean NAME?" for a known name that is near to `typed`, or nothing.
std::string DidYouMean(absl::string_view typed,
                       absl::Span<const absl::string_view> known);

}  // namespace bmpsan
#pragma GCC visibility pop

#endif  // BMPSAN_VALUES_H_

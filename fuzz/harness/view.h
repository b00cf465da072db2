// Bytes that somebody else owns.

#ifndef BMPSAN_FUZZ_HARNESS_VIEW_H_
#define BMPSAN_FUZZ_HARNESS_VIEW_H_

#include <cstdint>

#include "absl/types/span.h"

namespace bmpsan::fuzz {

using View = absl::Span<const uint8_t>;

}  // namespace bmpsan::fuzz

#endif  // BMPSAN_FUZZ_HARNESS_VIEW_H_

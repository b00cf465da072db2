#ifndef BMPSAN_REPORT_NAMES_H_
#define BMPSAN_REPORT_NAMES_H_

#include <cstddef>

#include "absl/strings/string_view.h"
#include "absl/types/span.h"

namespace bmpsan {

// Picks the name of `value` from literals in the order of its enum.
template <typename Enum>
absl::string_view NameOf(Enum value, absl::Span<const char* const> names) {
  return names[static_cast<size_t>(value)];
}

}  // namespace bmpsan

#endif  // BMPSAN_REPORT_NAMES_H_

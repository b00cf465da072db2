#ifndef BMPSAN_REPORT_NAMES_H_
#define BMPSAN_REPORT_NAMES_H_

#include <cstddef>

#include "absl/strings/string_view.h"
#include "bytes/span.h"

namespace bmpsan {

// Picks the name of `value` from literals in the order of its enum. It is empty
// past the last, which is how the sandbox knows the values that there are.
template <typename Enum>
absl::string_view NameOf(Enum value, Span<const char* const> names) {
  const auto index = static_cast<size_t>(value);
  return index < names.size() ? names[index] : "";
}

}  // namespace bmpsan

#endif  // BMPSAN_REPORT_NAMES_H_

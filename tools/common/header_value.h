#ifndef BMPSAN_TOOLS_COMMON_HEADER_VALUE_H_
#define BMPSAN_TOOLS_COMMON_HEADER_VALUE_H_

#include <map>
#include <optional>
#include <string>

#include "absl/strings/string_view.h"

namespace bmpsan::multipart {

// A header's value of the form `kind; name=value; name="value"`.
struct HeaderValue {
  std::string kind;                               // In lower case.
  std::map<std::string, std::string> parameters;  // Names in lower case.
};

// Empty if `text` is not of that form, or gives a parameter twice.
std::optional<HeaderValue> ParseHeaderValue(absl::string_view text);

// Whether `text` is one or more of the characters that HTTP allows in a name.
bool IsToken(absl::string_view text);

}  // namespace bmpsan::multipart

#endif  // BMPSAN_TOOLS_COMMON_HEADER_VALUE_H_

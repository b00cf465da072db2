// Small helpers for the words of a report.

#ifndef BMPSAN_REPORT_WORDING_H_
#define BMPSAN_REPORT_WORDING_H_

#include <cstdint>
#include <string>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/string_view.h"
#include "bytes/span.h"

namespace bmpsan {

// "1 byte", "2 bytes".
inline std::string Count(uint64_t count, absl::string_view noun) {
  return absl::StrCat(count, " ", noun, count == 1 ? "" : "s");
}

// Text that came from a file or from another library, cut short and with all
// but printable ASCII as \xNN.
inline std::string Printable(absl::string_view text) {
  constexpr size_t kLongest = 160;
  std::string shown;
  for (const char letter : text.substr(0, kLongest)) {
    const auto byte = static_cast<uint8_t>(letter);
    if (absl::ascii_isprint(byte)) {
      shown += letter;
    } else {
      absl::StrAppendFormat(&shown, "\\x%02x", byte);
    }
  }
  return text.size() > kLongest ? shown + "..." : shown;
}

// Picks the name of `value` from literals in the order of its enum. It is empty
// past the last, which is how the sandbox knows the values that there are.
template <typename Enum>
absl::string_view NameOf(Enum value, Span<const char* const> names) {
  const auto index = static_cast<size_t>(value);
  return index < names.size() ? names[index] : "";
}

struct PayloadKind {
  absl::string_view name;  // As Payload::kind has it.
  absl::string_view phrase;
};

inline constexpr PayloadKind kPayloadKinds[] = {
    {"php", "a PHP script"},
    {"jsp-or-asp", "a JSP or ASP page"},
    {"script", "an HTML script"},
    {"html", "an HTML page"},
    {"svg", "an SVG image"},
    {"javascript", "a BMP/JavaScript polyglot"},
    {"zip", "a ZIP or JAR archive"},
    {"rar", "a RAR archive"},
    {"7z", "a 7z archive"},
    {"pdf", "a PDF document"},
    {"pe", "a PE (Windows) program"},
    {"elf", "an ELF program"},
};

// Such as "a PHP script" for "php". Empty if there is no such kind.
inline absl::string_view DescribePayload(absl::string_view kind) {
  for (const PayloadKind& each : kPayloadKinds) {
    if (each.name == kind) return each.phrase;
  }
  return "";
}

}  // namespace bmpsan

#endif  // BMPSAN_REPORT_WORDING_H_

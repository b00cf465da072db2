// Names what arrived in place of a BMP. No verdict depends on these guesses.

#ifndef BMPSAN_PARSE_FOREIGN_FORMAT_H_
#define BMPSAN_PARSE_FOREIGN_FORMAT_H_

#include <cstddef>
#include <string>

#include "absl/strings/string_view.h"
#include "bytes/input.h"
#include "bytes/reader.h"

namespace bmpsan {

// How much of a file's start is looked at: a kilobyte, and headers after it.
inline constexpr size_t kBytesToIdentify = 1024 + 32;

// Whether `start` has no control bytes. The headers of a picture have zeros.
bool IsPlainText(Reader start);

// Returns `fault`, unless the file has a signature of the family only as "BMW"
// and "CITY" do. Then its headers mean nothing, and this says what it is.
std::string UnlessPlainText(Window& window, std::string fault);

// For a file with no signature of the family.
std::string DescribeForeignFile(Reader start);

// Why the first info header has no known size. Empty if nothing fits.
std::string ExplainUnknownHeader(Reader start, bool dib);

// The same for a member of a Windows icon, which begins with `start`.
std::string ExplainUnknownMember(Reader start);

}  // namespace bmpsan

#endif  // BMPSAN_PARSE_FOREIGN_FORMAT_H_

// Names what arrived in place of a BMP. Only messages depend on these guesses.

#ifndef BMPSAN_PARSE_FOREIGN_FORMAT_H_
#define BMPSAN_PARSE_FOREIGN_FORMAT_H_

#include <cstddef>
#include <string>

#include "bytes/reader.h"

namespace bmpsan {

// How much of a file's start is looked at: a kilobyte, and headers after it.
inline constexpr size_t kBytesToIdentify = 1024 + 32;

// For a file with no signature of the family.
std::string DescribeForeignFile(Reader start);

// Why the first info header has no known size. Empty if nothing fits.
std::string ExplainUnknownHeader(Reader start, bool dib);

}  // namespace bmpsan

#endif  // BMPSAN_PARSE_FOREIGN_FORMAT_H_

// The signatures of scripts, archives, documents and programs.

#ifndef BMPSAN_SCAN_SIGNATURES_H_
#define BMPSAN_SCAN_SIGNATURES_H_

#include <cstddef>

#include "absl/strings/string_view.h"
#include "bytes/reader.h"
#include "report/findings.h"
#include "simd/tables.h"

namespace bmpsan {

// At most this many bytes from a position decide whether a signature starts
// there. So a scan gives one result however the file is cut into pieces.
inline constexpr size_t kSignatureReach = 136;

struct Hit {
  ByteRange range;
  absl::string_view kind;  // As a message has it, such as "a PHP script".
};
using Hits = Occurrences<Hit>;

inline constexpr absl::string_view kZipKind = "a ZIP or JAR archive";

// Admits every position at which a signature or a record of ZipLinks starts.
const Prefilter& SignaturePrefilter();

// Adds the signature that `bytes` begin with, if any. They are kSignatureReach
// bytes, or all that the file has left.
void MatchSignature(const Reader& bytes, Hits& hits);

}  // namespace bmpsan

#endif  // BMPSAN_SCAN_SIGNATURES_H_

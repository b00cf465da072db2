// The signatures of scripts, archives, documents and programs.

#ifndef BMPSAN_SCAN_SIGNATURES_H_
#define BMPSAN_SCAN_SIGNATURES_H_

#include "absl/strings/string_view.h"
#include "report/findings.h"
#include "scan/block.h"
#include "scan/places.h"
#include "simd/tables.h"

namespace bmpsan {

struct Hit {
  ByteRange range;
  absl::string_view kind;  // As a message has it, such as "a PHP script".
};

using Hits = Occurrences<Hit>;

inline constexpr absl::string_view kZipKind = "a ZIP or JAR archive";

// Admits every position at which a signature or a record of ZipLinks starts.
const Prefilter& SignaturePrefilter();

// Notes the signatures that start at `places`, which the block must decide.
void MatchSignatures(Block& block, const Places& places, Hits& hits);

}  // namespace bmpsan

#endif  // BMPSAN_SCAN_SIGNATURES_H_

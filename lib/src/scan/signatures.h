// The signatures of scripts, archives, documents and programs.

#ifndef BMPSAN_SCAN_SIGNATURES_H_
#define BMPSAN_SCAN_SIGNATURES_H_

#include <cstddef>
#include <cstdint>

#include "absl/strings/string_view.h"
#include "absl/types/span.h"
#include "bytes/reader.h"
#include "simd/tables.h"

namespace bmpsan {

// A signature is decided by at most this many bytes from its start. So a scan
// takes linear time, and gives one result however the bytes are cut in bands.
inline constexpr size_t kSignatureReach = 136;

struct Signature {
  absl::string_view kind;   // As a message has it, such as "a PHP script".
  absl::string_view start;  // In lower case if `any_case`.
  bool any_case;
  absl::string_view next;  // The bytes that may follow `start`; empty for any.
  // Tells the real thing from pixels that begin like it. Is given the bytes
  // from the start of the signature.
  bool (*confirm)(Reader bytes);
  uint32_t group;  // In the prefilter.
};

absl::Span<const Signature> Signatures();

// Admits every position at which MatchSignature finds something.
const Prefilter& SignaturePrefilter();

// The signature that `bytes` begin with, or null.
const Signature* MatchSignature(Reader bytes);

}  // namespace bmpsan

#endif  // BMPSAN_SCAN_SIGNATURES_H_

// What the caller's options make of each code.

#ifndef BMPSAN_REPORT_POLICY_H_
#define BMPSAN_REPORT_POLICY_H_

#include "bmpsan/codes.h"
#include "bmpsan/options.h"

namespace bmpsan {

inline bool HasSalvage(Code code) { return !Describe(code).salvage.empty(); }

inline Severity SeverityOf(Code code, const Options& options) {
  if (options.deny.contains(code)) return Severity::kError;
  const Severity usual = Describe(code).severity;
  if (usual != Severity::kWarning) return usual;
  if (options.allow.contains(code)) return Severity::kNote;
  return options.strict ? Severity::kError : Severity::kWarning;
}

// Whether a file with this code can be accepted.
inline bool IsTolerated(Code code, const Options& options) {
  if (SeverityOf(code, options) != Severity::kError) return true;
  if (options.deny.contains(code)) return false;
  const bool allowed = options.allow.contains(code);
  // Writing a payload is no repair, so it has to be asked for by name.
  if (code == Code::kPayloadInOutput) return allowed;
  return HasSalvage(code) && (allowed || options.salvage);
}

}  // namespace bmpsan

#endif  // BMPSAN_REPORT_POLICY_H_

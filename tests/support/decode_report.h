// How the report of Decode relates to that of Check.

#ifndef BMPSAN_TESTS_SUPPORT_DECODE_REPORT_H_
#define BMPSAN_TESTS_SUPPORT_DECODE_REPORT_H_

#include <vector>

#include "bmpsan/report.h"

namespace bmpsan::test {

// Whether `decoded` is `checked` without what only a written file has.
inline bool AgreesButForTheFile(const Report& decoded, Report checked) {
  if (decoded.output || decoded.canonical) return false;
  // The file can take more bytes than the pixels alone.
  for (const Code limit : {Code::kLimitOutputSize, Code::kLimitExpansion}) {
    if (checked.Find(limit)) return true;
  }
  if (std::erase_if(checked.diagnostics, [](const Diagnostic& each) {
        return each.code == Code::kPayloadInOutput ||
               each.code == Code::kPayloadDefused;
      }) > 0) {
    if (decoded.verdict > checked.verdict) return false;
    checked.verdict = decoded.verdict;
    checked.payloads = decoded.payloads;
  }
  if (checked.diagnostics.size() != decoded.diagnostics.size()) return false;
  for (size_t i = 0; i < checked.diagnostics.size(); ++i) {
    // Salvage may give the pixels of a file that it could not write.
    checked.diagnostics[i].salvageable |= decoded.diagnostics[i].salvageable;
  }
  checked.output.reset();
  checked.canonical = false;
  return decoded == checked;
}

}  // namespace bmpsan::test

#endif  // BMPSAN_TESTS_SUPPORT_DECODE_REPORT_H_

// Says in plain words what a report means. The text report, the map and the web
// page share these. Each returns plain text, which a web page has to escape.

#ifndef BMPSAN_REPORT_EXPLAIN_H_
#define BMPSAN_REPORT_EXPLAIN_H_

#include <cstdint>
#include <string>

#include "bmpsan/inspect.h"
#include "bmpsan/report.h"
#include "bmpsan/text.h"

namespace bmpsan {

// One sentence about the most serious finding, and what becomes of the file.
std::string Headline(const Inspection& inspection);

// Such as "after the picture".
absl::string_view DescribeLocation(const Inspection& inspection,
                                   uint64_t offset);

// Whether the output has this member.
bool IsKept(const Report& report, uint32_t member);

// Such as "256 x 256, PNG: dropped, because it was not decoded".
std::string DescribeMember(const Report& report, uint32_t member);

// A sentence about what was done, such as "The clean file leaves this out."
std::string DescribeAction(const Report& report, const Diagnostic& diagnostic);

// Such as "6 of 9 pictures dropped", for one of `report.output->changes`.
std::string DescribeChange(const Report& report, Change change);

// Such as "depth raised to 4 bits, palette renumbered". Empty if the picture is
// written as it was, and has not grown.
std::string DescribeChanges(const Report& report);

// Such as "--salvage keeps the pixels that fit". Empty unless that would lift
// every refusal.
std::string SalvageAdvice(const Report& report);

// ToText for a diagnostic, which can add its action in a word.
std::string DiagnosticText(const Diagnostic& diagnostic, bool says_action,
                           const TextOptions& options);

}  // namespace bmpsan

#endif  // BMPSAN_REPORT_EXPLAIN_H_

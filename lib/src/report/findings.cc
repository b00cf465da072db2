#include "report/findings.h"

#include <algorithm>
#include <tuple>
#include <utility>

#include "report/policy.h"

namespace bmpsan {

ByteRange RestOfFile(uint64_t offset, uint64_t size) {
  if (size == 0) return {};
  offset = std::min(offset, size - 1);
  return {offset, size - offset};
}

void Findings::Add(Code code, const Finding& finding, std::string message) {
  for (Entry& entry : entries_) {
    if (entry.code != code) continue;
    const Finding before = entry.finding;
    if (finding.range.offset < before.range.offset) {
      entry = {code, finding, std::move(message)};
    }
    entry.finding.count = before.count + finding.count;
    entry.finding.beyond_salvage =
        before.beyond_salvage || finding.beyond_salvage;
    return;
  }
  entries_.push_back({code, finding, std::move(message)});
}

void Findings::Add(Code code, const Occurrences<>& tally, std::string message) {
  Finding finding = tally.first();
  finding.count = tally.count();
  Add(code, finding, std::move(message));
}

Verdict Findings::VerdictOf(const Entry& entry) const {
  if (IsLimit(entry.code)) return Verdict::kOverLimit;
  if (entry.finding.beyond_salvage || !IsTolerated(entry.code, options_)) {
    return Verdict::kRejected;
  }
  const Severity severity = SeverityOf(entry.code, options_);
  if (severity == Severity::kError) return Verdict::kSalvaged;
  return severity == Severity::kWarning ? Verdict::kRepairable
                                        : Verdict::kValid;
}

Verdict Findings::verdict() const {
  Verdict worst = Verdict::kValid;
  for (const Entry& entry : entries_) worst = std::max(worst, VerdictOf(entry));
  return worst;
}

std::vector<Diagnostic> Findings::TakeDiagnostics() {
  // A file that was too large to judge must not be called malformed.
  if (verdict() == Verdict::kOverLimit) {
    std::erase_if(entries_, [](const Entry& e) { return !IsLimit(e.code); });
  }
  std::sort(entries_.begin(), entries_.end(),
            [](const Entry& a, const Entry& b) {
              return std::tie(a.finding.range.offset, a.code) <
                     std::tie(b.finding.range.offset, b.code);
            });

  std::vector<Diagnostic> diagnostics;
  diagnostics.reserve(entries_.size());
  for (Entry& entry : entries_) {
    const Finding& finding = entry.finding;
    const bool refuses = VerdictOf(entry) >= Verdict::kRejected;
    diagnostics.push_back({
        .code = entry.code,
        .severity = SeverityOf(entry.code, options_),
        .offset = finding.range.offset,
        .length = finding.range.length,
        .field = finding.range.field,
        .found = finding.found,
        .expected = finding.expected,
        .count = finding.count,
        .message = std::move(entry.message),
        .action = refuses ? "rejected" : Describe(entry.code).action,
        .refuses = refuses,
        .salvageable = refuses && HasSalvage(entry.code) &&
                       !finding.beyond_salvage &&
                       !options_.deny.contains(entry.code),
    });
  }
  entries_.clear();
  return diagnostics;
}

}  // namespace bmpsan

#include "report/findings.h"

#include <algorithm>
#include <tuple>
#include <utility>

namespace bmpsan {
namespace {

bool HasSalvage(Code code) { return !Describe(code).salvage.empty(); }

}  // namespace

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

bool Findings::Has(Code code) const {
  return std::any_of(entries_.begin(), entries_.end(),
                     [code](const Entry& entry) { return entry.code == code; });
}

Severity Findings::SeverityOf(Code code) const {
  if (options_.deny.contains(code)) return Severity::kError;
  const Severity usual = Describe(code).severity;
  if (usual != Severity::kWarning) return usual;
  if (options_.allow.contains(code)) return Severity::kNote;
  return options_.strict ? Severity::kError : Severity::kWarning;
}

bool Findings::Tolerates(Code code) const {
  if (SeverityOf(code) != Severity::kError) return true;
  if (options_.deny.contains(code)) return false;
  const bool allowed = options_.allow.contains(code);
  // Writing a payload is no repair, so it has to be asked for by name.
  if (code == Code::kPayloadInOutput) return allowed;
  return HasSalvage(code) && (allowed || options_.salvage);
}

Verdict Findings::VerdictOf(const Entry& entry) const {
  if (IsLimit(entry.code)) return Verdict::kOverLimit;
  if (entry.finding.beyond_salvage || !Tolerates(entry.code)) {
    return Verdict::kRejected;
  }
  const Severity severity = SeverityOf(entry.code);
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
  if (over_limit()) {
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
        .severity = SeverityOf(entry.code),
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

// The parent's checks on the report and the byte map that a worker sends.

#include <algorithm>
#include <functional>

#include "report/wording.h"
#include "sandbox/job.h"

namespace bmpsan::sandbox {
namespace {

bool HasValidDiagnostics(const Report& report) {
  CodeSet seen;
  uint64_t offset = 0;
  bool refused = false;
  for (const Diagnostic& diagnostic : report.diagnostics) {
    const bool refuses = diagnostic.refuses;
    if (seen.contains(diagnostic.code) || diagnostic.count == 0 ||
        diagnostic.offset < offset || diagnostic.offset > report.size ||
        diagnostic.length > report.size - diagnostic.offset ||
        IsLimit(diagnostic.code) != (report.verdict == Verdict::kOverLimit) ||
        diagnostic.action !=
            (refuses ? "rejected" : Describe(diagnostic.code).action)) {
      return false;
    }
    seen.insert(diagnostic.code);
    offset = diagnostic.offset;
    refused = refused || refuses;
  }
  return refused != report.accepted();
}

bool HasValidPayloads(const Report& report) {
  return report.payloads.size() <= Payload::kMaxListed &&
         std::ranges::all_of(report.payloads, [&](const Payload& payload) {
           return payload.offset < report.size &&
                  !DescribePayload(payload.kind).empty();
         });
}

bool IsValid(const Report& report, const Job& job) {
  if (report.size != job.input_size || !HasValidDiagnostics(report) ||
      !HasValidPayloads(report) ||
      (report.member && *report.member >= report.members.size())) {
    return false;
  }
  if (!report.accepted()) return !report.output && !report.canonical;
  if (!report.output || !report.image) return false;
  for (const uint32_t member : report.output->members) {
    if (!job.options.ico || member >= report.members.size()) return false;
  }
  const std::vector<Change>& changes = report.output->changes;
  if (std::ranges::adjacent_find(changes, std::greater_equal()) !=
      changes.end()) {
    return false;
  }
  const Limits& limits = job.options.limits;
  const ImageInfo& image = *report.image;
  return report.size <= limits.max_input_size &&
         report.output->size <= limits.max_output_size &&
         std::max(image.width, image.height) <= limits.max_side &&
         uint64_t{image.width} * image.height <= limits.max_pixels;
}

bool CoversInput(const std::vector<Range>& ranges, uint64_t size) {
  uint64_t next = 0;
  for (const Range& range : ranges) {
    // A value is printed with two digits for each of its bytes, at most four.
    if (range.offset != next || range.length == 0 ||
        range.length > size - next || (range.value && range.length > 4)) {
      return false;
    }
    next += range.length;
  }
  return next == size;
}

bool IsValid(const std::optional<Preview>& preview, uint32_t max_side) {
  return !preview ||
         (std::min(preview->width, preview->height) > 0 &&
          std::max(preview->width, preview->height) <= max_side &&
          preview->rgba.size() == size_t{4} * preview->width * preview->height);
}

bool HasValidMap(const Inspection& result) {
  const Report& report = result.report;
  const auto is_small = [](const std::optional<Preview>& preview) {
    return IsValid(preview, Preview::kMaxMemberSide);
  };
  return CoversInput(result.ranges, report.size) &&
         IsValid(result.preview, Preview::kMaxSide) &&
         result.member_previews.size() <=
             std::min<size_t>(report.members.size(), Preview::kMaxMembers) &&
         std::ranges::all_of(result.member_previews, is_small) &&
         !(result.accepted_if_defused && report.accepted());
}

bool HasOnlyReport(const Inspection& result) {
  return result.ranges.empty() && !result.preview &&
         result.member_previews.empty() && !result.accepted_if_defused;
}

}  // namespace

absl::Status ValidateResult(const Inspection& result, const Job& job) {
  if (job.task == Task::kListRle) {
    return result == Inspection()
               ? absl::OkStatus()
               : Violation("a report that was not asked for");
  }
  if (!IsValid(result.report, job)) return Violation("an impossible report");
  if (!(job.task == Task::kInspect ? HasValidMap(result)
                                   : HasOnlyReport(result))) {
    return Violation("an impossible map");
  }
  return absl::OkStatus();
}

}  // namespace bmpsan::sandbox

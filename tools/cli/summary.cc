#include "cli/summary.h"

#include <algorithm>
#include <functional>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"

namespace bmpsan::cli {

void Summary::Add(const std::optional<Report>& report) {
  ++total_;
  if (!report) {
    ++failed_;
    return;
  }
  ++verdicts_[report->verdict];
  for (const Diagnostic& each : report->diagnostics) ++codes_[each.code];
  if (!report->output) return;
  ++accepted_;
  if (!report->canonical) ++changed_;
  for (const Change change : report->output->changes) ++changes_[change];
  bytes_before_ += report->size;
  bytes_after_ += report->output->size;
}

std::string Summary::Text(Action action) const {
  return absl::StrCat(VerdictsLine(), CodesLine(), AcceptedLine(action),
                      ChangesLine());
}

std::string Summary::VerdictsLine() const {
  std::vector<std::string> parts;
  parts.reserve(verdicts_.size() + 1);
  for (const auto& [verdict, count] : verdicts_) {
    parts.push_back(absl::StrCat(count, " ", Name(verdict)));
  }
  if (failed_ > 0) parts.push_back(absl::StrCat(failed_, " failed"));
  return absl::StrCat(total_, " files: ", absl::StrJoin(parts, ", "), "\n");
}

std::string Summary::CodesLine() const {
  if (codes_.empty()) return "";
  constexpr size_t kMaxCodes = 5;
  using Count = std::pair<Code, size_t>;
  std::vector<Count> counts(codes_.begin(), codes_.end());
  std::ranges::stable_sort(counts, std::greater(), &Count::second);
  counts.resize(std::min(counts.size(), kMaxCodes));
  const auto format = [](std::string* out, const Count& each) {
    absl::StrAppend(out, Describe(each.first).name, " (", each.second, ")");
  };
  return absl::StrCat("commonest codes: ", absl::StrJoin(counts, ", ", format),
                      "\n");
}

std::string Summary::AcceptedLine(Action action) const {
  if (accepted_ == 0) return "";
  return absl::StrCat(
      accepted_, " accepted: ", changed_,
      action == Action::kCheck ? " would change, " : " changed, ",
      bytes_before_, " bytes before and ", bytes_after_, " after\n");
}

std::string Summary::ChangesLine() const {
  if (changes_.empty()) return "";
  const auto format = [](std::string* out, const auto& each) {
    absl::StrAppend(out, Name(each.first), " (", each.second, ")");
  };
  return absl::StrCat("changes: ", absl::StrJoin(changes_, ", ", format), "\n");
}

}  // namespace bmpsan::cli

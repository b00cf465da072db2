#include "bmpsan/text.h"

#include <algorithm>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/string_view.h"
#include "bmpsan/codes.h"
#include "bmpsan/report.h"
#include "report/explain.h"

namespace bmpsan {
namespace {

// Parameters of the terminal's "select graphic rendition".
constexpr absl::string_view kBold = "1";
constexpr absl::string_view kFaint = "2";
constexpr absl::string_view kRed = "1;31";
constexpr absl::string_view kGreen = "1;32";
constexpr absl::string_view kYellow = "1;33";
constexpr absl::string_view kCyan = "1;36";

std::string Paint(absl::string_view text, absl::string_view style,
                  const TextOptions& options) {
  if (!options.colour) return std::string(text);
  return absl::StrCat("\x1b[", style, "m", text, "\x1b[0m");
}

absl::string_view StyleOf(Severity severity) {
  if (severity == Severity::kNote) return kCyan;
  return severity == Severity::kWarning ? kYellow : kRed;
}

absl::string_view StyleOf(const Report& report) {
  if (report.verdict == Verdict::kValid) return kGreen;
  return report.accepted() ? kYellow : kRed;
}

std::string AfterVerdict(const Report& report, const TextOptions& options) {
  if (const std::string advice = SalvageAdvice(report); !advice.empty())
    return "; " + advice;
  if (!report.accepted() || options.written_to.empty()) return "";
  const std::string changes = DescribeChanges(report);
  return absl::StrCat("; wrote ", EscapeText(options.written_to),
                      changes.empty() ? "" : " (" + changes + ")");
}

}  // namespace

std::string DiagnosticText(const Diagnostic& diagnostic, bool says_action,
                           const TextOptions& options) {
  std::string text = Paint(absl::StrCat(Name(diagnostic.severity), ":"),
                           StyleOf(diagnostic.severity), options);
  absl::StrAppend(&text, " ", diagnostic.message);
  if (diagnostic.count > 1) {
    absl::StrAppend(&text, " (and ", diagnostic.count - 1, " more)");
  }
  if (says_action) absl::StrAppend(&text, " (", diagnostic.action, ")");
  const std::string code =
      absl::StrCat("[", Describe(diagnostic.code).name, "]");
  absl::StrAppend(&text, " ", Paint(code, kFaint, options));
  return text;
}

std::string ToText(const Diagnostic& diagnostic, const TextOptions& options) {
  return DiagnosticText(diagnostic, /*says_action=*/false, options);
}

std::string ToText(const Report& report, absl::string_view name,
                   const TextOptions& options) {
  const std::string file = EscapeText(name);
  std::string text;
  for (const Diagnostic& diagnostic : report.diagnostics) {
    const std::string range =
        absl::StrCat(file, ":0x", absl::Hex(diagnostic.offset), ":");
    absl::StrAppend(&text, Paint(range, kBold, options), " ",
                    DiagnosticText(diagnostic, report.accepted(), options),
                    "\n");
  }
  absl::StrAppend(&text, Paint(absl::StrCat(file, ":"), kBold, options), " ",
                  Paint(Name(report.verdict), StyleOf(report), options),
                  AfterVerdict(report, options), "\n");
  return text;
}

}  // namespace bmpsan

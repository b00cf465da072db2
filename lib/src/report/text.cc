#include "bmpsan/text.h"

#include <algorithm>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/string_view.h"
#include "bmpsan/codes.h"
#include "bmpsan/report.h"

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

// Advice is given only if --salvage would lift every refusal.
std::string SalvageHint(const Report& report) {
  std::vector<absl::string_view> repairs;
  for (const Diagnostic& diagnostic : report.diagnostics) {
    if (diagnostic.action != "rejected") continue;
    const CodeInfo& info = Describe(diagnostic.code);
    if (!diagnostic.salvageable) return "";
    if (std::ranges::find(repairs, info.salvage) == repairs.end()) {
      repairs.push_back(info.salvage);
    }
  }
  if (repairs.empty()) return "";
  return absl::StrCat("; --salvage ", absl::StrJoin(repairs, " and "));
}

std::string InWords(Change change, const OutputInfo& output) {
  switch (change) {
    case Change::kColoursMoved:
      return "some colours moved by 1";
    case Change::kDepthRaised:
      return absl::StrCat("depth raised to ", output.bits_per_pixel, " bits");
    case Change::kPaletteRenumbered:
      return "palette renumbered";
    case Change::kResolutionDropped:
      return "resolution dropped";
  }
  return "";
}

std::string DescribeChanges(const OutputInfo& output, uint64_t input_size) {
  std::vector<std::string> words;
  for (const Change change : output.changes)
    words.push_back(InWords(change, output));
  if (output.size > input_size) {
    words.push_back(
        absl::StrCat("grew from ", input_size, " to ", output.size, " bytes"));
  }
  return words.empty() ? ""
                       : absl::StrCat(" (", absl::StrJoin(words, ", "), ")");
}

std::string AfterVerdict(const Report& report, const TextOptions& options) {
  if (report.verdict == Verdict::kRejected) return SalvageHint(report);
  if (!report.accepted() || options.written_to.empty()) return "";
  return absl::StrCat(
      "; wrote ", EscapeText(options.written_to),
      report.output ? DescribeChanges(*report.output, report.size) : "");
}

}  // namespace

std::string ToText(const Diagnostic& diagnostic, const TextOptions& options) {
  std::string text = Paint(absl::StrCat(Name(diagnostic.severity), ":"),
                           StyleOf(diagnostic.severity), options);
  absl::StrAppend(&text, " ", diagnostic.message);
  if (diagnostic.count > 1) {
    absl::StrAppend(&text, " (and ", diagnostic.count - 1, " more)");
  }
  const std::string code =
      absl::StrCat("[", Describe(diagnostic.code).name, "]");
  absl::StrAppend(&text, " ", Paint(code, kFaint, options));
  return text;
}

std::string ToText(const Report& report, absl::string_view name,
                   const TextOptions& options) {
  const std::string file = EscapeText(name);
  std::string text;
  for (const Diagnostic& diagnostic : report.diagnostics) {
    const std::string range =
        absl::StrCat(file, ":0x", absl::Hex(diagnostic.offset), ":");
    absl::StrAppend(&text, Paint(range, kBold, options), " ",
                    ToText(diagnostic, options), "\n");
  }
  absl::StrAppend(&text, Paint(absl::StrCat(file, ":"), kBold, options), " ",
                  Paint(Name(report.verdict), StyleOf(report), options),
                  AfterVerdict(report, options), "\n");
  return text;
}

}  // namespace bmpsan

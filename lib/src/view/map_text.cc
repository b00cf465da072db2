#include <cstdint>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "bmpsan/view.h"
#include "report/explain.h"
#include "report/wording.h"
#include "view/outline.h"

namespace bmpsan {
namespace {

std::string Line(uint64_t offset, uint64_t length, absl::string_view rest) {
  return absl::StrFormat("0x%08x  %10d  %s\n", offset, length,
                         absl::StripTrailingAsciiWhitespace(rest));
}

std::string DiagnosticLine(const Diagnostic& diagnostic, const Report& report,
                           const TextOptions& style) {
  return absl::StrFormat("%26s^ 0x%x: %s\n", "", diagnostic.offset,
                         DiagnosticText(diagnostic, report.accepted(), style));
}

std::string SectionText(const Section& section, const Report& report,
                        const TextOptions& style) {
  std::string title = absl::StrFormat("%-36s", section.title);
  if (style.colour) title = absl::StrCat("\x1b[1m", title, "\x1b[0m");
  if (section.whole()) {
    absl::StrAppend(&title, "  ", section.rows.front().range->meaning);
  }
  std::string text = Line(section.offset, section.length, title);
  for (const Row& row : section.rows) {
    const Range& range = *row.range;
    if (!section.whole()) {
      text += Line(range.offset, range.length,
                   absl::StrFormat("  %-22s %11s  %s", range.name,
                                   ValueText(range), range.meaning));
    }
    for (const Diagnostic* diagnostic : row.diagnostics) {
      text += DiagnosticLine(*diagnostic, report, style);
    }
  }
  return text;
}

std::string Operands(const RleCommand& command) {
  switch (command.kind) {
    case RleCommand::Kind::kRepeat:
      return absl::StrFormat("%d of 0x%02x", command.count, command.value);
    case RleCommand::Kind::kLiteral:
      return absl::StrCat(command.count);
    case RleCommand::Kind::kDelta:
      return absl::StrFormat("(%d, %d)", command.dx, command.dy);
    default:
      return "";
  }
}

}  // namespace

std::string MapText(const Inspection& inspection, absl::string_view name,
                    const TextOptions& style) {
  const Report& report = inspection.report;
  std::string text = absl::StrFormat("%s: %s\n%s\n", EscapeText(name),
                                     Overview(report), Headline(inspection));
  if (!report.payloads.empty()) text += "\n";
  for (const Payload& payload : report.payloads) {
    absl::StrAppendFormat(&text, "payload at 0x%x: %s, %s\n", payload.offset,
                          DescribePayload(payload.kind),
                          DescribeLocation(inspection, payload.offset));
  }
  if (!report.members.empty()) text += "\n";
  for (uint32_t member = 0; member < report.members.size(); ++member) {
    absl::StrAppendFormat(&text, "member %d: %s\n", member,
                          DescribeMember(report, member));
  }
  absl::StrAppendFormat(&text, "\n%10s  %10s  %-24s %11s  %s\n", "offset",
                        "length", "part or field", "value", "meaning");
  const Outline outline = MakeOutline(inspection);
  for (const Section& section : outline.sections) {
    text += SectionText(section, report, style);
  }
  if (!outline.at_end.empty()) {
    text += Line(inspection.report.size, 0, "end of file");
  }
  for (const Diagnostic* diagnostic : outline.at_end) {
    text += DiagnosticLine(*diagnostic, report, style);
  }
  return text;
}

std::string RleText(const RleCommand& command, const Report& report,
                    const TextOptions& style) {
  std::string text =
      Line(command.offset, command.length,
           absl::StrFormat("%7d %7d  %s %s", command.x, command.y,
                           Name(command.kind), Operands(command)));
  for (const Diagnostic& diagnostic : report.diagnostics) {
    if (diagnostic.offset >= command.offset &&
        diagnostic.offset - command.offset < command.length) {
      text += DiagnosticLine(diagnostic, report, style);
    }
  }
  return text;
}

std::string VerdictText(const Report& report, absl::string_view name,
                        const TextOptions& style) {
  const std::string text = ToText(report, name, style);
  const size_t before = text.rfind('\n', text.size() - 2);
  return before == std::string::npos ? text : text.substr(before + 1);
}

}  // namespace bmpsan

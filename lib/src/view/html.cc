#include <algorithm>
#include <cstdint>
#include <map>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "bmpsan/bmpsan.h"
#include "bmpsan/text.h"
#include "bmpsan/view.h"
#include "report/explain.h"
#include "report/wording.h"
#include "view/markup.h"
#include "view/outline.h"
#include "view/style.h"

namespace bmpsan {
namespace {

// Everything that a file or its name can influence is escaped. The policy is a
// second fence: the page may use its own styles and picture, and nothing else.
constexpr char kPage[] = R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; base-uri 'none'; form-action 'none'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>%s - bmpsan</title>
<style>%s</style>
</head>
<body>
%s
<footer>Made by bmpsan %s.</footer>
</body>
</html>
)";

double Percent(uint64_t part, uint64_t whole) {
  if (whole == 0) return 0;
  return 100 * static_cast<double>(part) / static_cast<double>(whole);
}

std::string Figure(const Inspection& inspection) {
  if (!inspection.preview) return "";
  const Preview& preview = *inspection.preview;
  // A whole factor keeps the pixels of a small picture square and sharp.
  const uint32_t zoom = std::max(
      1U, Preview::kMaxSide / std::max({preview.width, preview.height, 1U}));
  return absl::StrFormat(
      R"(<figure><img alt="The picture" width="%d" height="%d" src="%s">)"
      "<figcaption>%s</figcaption></figure>",
      preview.width * zoom, preview.height * zoom, PreviewUri(preview),
      inspection.report.accepted()               ? "The picture"
      : SalvageAdvice(inspection.report).empty() ? "What could be read"
                                                 : "What can be salvaged");
}

// What becomes of the file.
std::string Result(const Report& report) {
  if (report.canonical) return "The file is already canonical.";
  if (report.output) {
    const std::string changes = DescribeChanges(report);
    return absl::StrFormat("The clean file is %d-bit and has %s%s.",
                           report.output->bits_per_pixel,
                           ByteCount(report.output->size),
                           changes.empty() ? "" : " (" + changes + ")");
  }
  const std::string advice = SalvageAdvice(report);
  return absl::StrCat("No file would be written", advice.empty() ? "" : "; ",
                      advice, ".");
}

std::string PageHeader(const Inspection& inspection, absl::string_view title) {
  const Report& report = inspection.report;
  return absl::StrFormat(
      R"(<header class="card"><div><h1>%s</h1>)"
      R"(<p class="headline"><span class="badge %s">%s</span> %s</p>)"
      R"(<p>%s</p><p class="soft">%s</p></div>%s</header>)"
      "\n",
      title, Name(report.verdict), Name(report.verdict),
      EscapeHtml(Headline(inspection)), EscapeHtml(Result(report)),
      Overview(report), Figure(inspection));
}

std::string Card(absl::string_view heading, absl::string_view paragraphs) {
  if (paragraphs.empty()) return "";
  return absl::StrFormat("<h2>%s</h2><div class=\"card\">%s</div>\n", heading,
                         paragraphs);
}

std::string Payloads(const Inspection& inspection) {
  std::string html;
  for (const Payload& payload : inspection.report.payloads) {
    absl::StrAppendFormat(
        &html, "<p><code>0x%x</code> %s, %s</p>", payload.offset,
        DescribePayload(payload.kind),
        EscapeHtml(DescribeLocation(inspection, payload.offset)));
  }
  return Card("Payloads", html);
}

std::string Members(const Report& report) {
  std::string html;
  for (uint32_t member = 0; member < report.members.size(); ++member) {
    absl::StrAppendFormat(&html, "<p><b>%d</b> %s</p>", member,
                          DescribeMember(report, member));
  }
  return Card("Members", html);
}

// A pin that would cover an earlier one goes on a line of its own.
std::string Pins(const Report& report) {
  constexpr double kPinPercent = 9;  // Its width on a narrow phone.
  constexpr size_t kPinPixels = 26;
  std::vector<double> last_on_line;
  std::string pins;
  for (const Diagnostic& diagnostic : report.diagnostics) {
    const double left = Percent(diagnostic.offset, report.size);
    size_t line = 0;
    while (line < last_on_line.size() &&
           left - last_on_line[line] < kPinPercent) {
      ++line;
    }
    last_on_line.resize(std::max(last_on_line.size(), line + 1));
    last_on_line[line] = left;
    const absl::string_view code = Describe(diagnostic.code).name;
    absl::StrAppendFormat(
        &pins,
        R"(<a class="%s" style="left:%.3f%%;bottom:%dpx" href="#%s" title="%s" aria-label="%s"></a>)",
        Name(diagnostic.severity), left, line * kPinPixels, code, code, code);
  }
  return absl::StrFormat(R"(<div class="pins" style="height:%dpx">%s</div>)",
                         last_on_line.size() * kPinPixels, pins);
}

std::string Bar(const Outline& outline, const Report& report) {
  if (outline.sections.empty()) return "";
  std::string bar;
  std::map<Part, uint64_t> totals;
  for (const Section& section : outline.sections) {
    totals[section.part] += section.length;
    absl::StrAppendFormat(
        &bar,
        R"(<a class="%s" style="flex-grow:%d" href="#at-%x" title="%s, %s"></a>)",
        Name(section.part), section.length, section.offset, section.title,
        ByteCount(section.length));
  }
  std::string legend;
  for (const auto& [part, total] : totals) {
    absl::StrAppendFormat(&legend,
                          R"(<span><span class="swatch %s"></span>%s )"
                          R"(<span class="soft">%s</span></span>)",
                          Name(part), Name(part), ByteCount(total));
  }
  return absl::StrFormat(
      R"(<h2>Parts, to scale</h2><div class="card">%s)"
      R"(<div class="bar">%s</div><div class="legend">%s</div></div>)"
      "\n",
      Pins(report), bar, legend);
}

absl::StatusOr<std::string> Faults(const Report& report, const Source& source) {
  std::string html = report.diagnostics.empty() ? "" : "<h2>Diagnostics</h2>\n";
  for (const Diagnostic& diagnostic : report.diagnostics) {
    const absl::StatusOr<std::string> hex = HexView(source, diagnostic);
    if (!hex.ok()) return hex.status();
    const absl::string_view code = Describe(diagnostic.code).name;
    const absl::string_view severity = Name(diagnostic.severity);
    absl::StrAppendFormat(
        &html,
        R"(<div class="card fault %s" id="%s"><p><span class="badge">%s</span> )"
        R"(<code>%s</code> <a class="soft" href="#map-%s">at 0x%x%s</a></p>)"
        "<p>%s</p><p><b>%s</b></p>%s</div>\n",
        severity, code, severity, code, code, diagnostic.offset,
        diagnostic.count > 1 ? absl::StrCat(", the first of ", diagnostic.count)
                             : "",
        EscapeHtml(diagnostic.message), DescribeAction(report, diagnostic),
        *hex);
  }
  return html;
}

std::string Notes(absl::string_view meaning,
                  const std::vector<const Diagnostic*>& diagnostics) {
  std::string html = EscapeHtml(meaning);
  for (const Diagnostic* diagnostic : diagnostics) {
    const absl::string_view severity = Name(diagnostic->severity);
    const absl::string_view code = Describe(diagnostic->code).name;
    absl::StrAppendFormat(
        &html, R"(<a class="%s" id="map-%s" href="#%s"><b>%s:</b> %s</a>)",
        severity, code, code, severity, EscapeHtml(diagnostic->message));
  }
  return html;
}

std::string Cells(uint64_t offset, uint64_t length, absl::string_view name,
                  absl::string_view value, absl::string_view notes) {
  return absl::StrFormat(
      R"(<td class="n">0x%x</td><td class="n">%d</td><td class="f">%s</td>)"
      R"(<td class="n">%s</td><td>%s</td>)",
      offset, length, EscapeHtml(name), value, notes);
}

std::string SectionRows(const Section& section) {
  const Row& first = section.rows.front();
  const std::string notes =
      section.whole() ? Notes(first.range->meaning, first.diagnostics) : "";
  std::string html = absl::StrFormat(
      "<tbody class=\"%s\"><tr class=\"part\" id=\"at-%x\">%s</tr>\n",
      Name(section.part), section.offset,
      Cells(section.offset, section.length, section.title, "", notes));
  for (const Row& row : section.rows) {
    if (section.whole()) break;
    const Range& range = *row.range;
    absl::StrAppend(
        &html, "<tr>",
        Cells(range.offset, range.length, range.name, ValueText(range),
              Notes(range.meaning, row.diagnostics)),
        "</tr>\n");
  }
  return html + "</tbody>";
}

std::string Fields(const Outline& outline, const Report& report) {
  std::string html =
      R"(<h2>Every byte</h2><div class="card table"><table><thead><tr>)"
      R"(<th class="n">offset</th><th class="n">length</th>)"
      R"(<th>part or field</th><th class="n">value</th><th>meaning</th>)"
      "</tr></thead>\n";
  for (const Section& section : outline.sections) html += SectionRows(section);
  if (!outline.at_end.empty()) {
    absl::StrAppend(
        &html, R"(<tbody class="unread"><tr class="part">)",
        Cells(report.size, 0, "end of file", "", Notes("", outline.at_end)),
        "</tr></tbody>");
  }
  return html + "</table></div>";
}

}  // namespace

absl::StatusOr<std::string> ToHtml(const Inspection& inspection,
                                   const Source& source,
                                   absl::string_view name) {
  const Report& report = inspection.report;
  const absl::StatusOr<std::string> faults = Faults(report, source);
  if (!faults.ok()) return faults.status();
  const std::string title = EscapeHtml(EscapeText(name));
  const Outline outline = MakeOutline(inspection);
  const std::string body = absl::StrCat(
      PageHeader(inspection, title), Payloads(inspection), Members(report),
      Bar(outline, report), *faults, Fields(outline, report));
  return absl::StrFormat(kPage, title, kStyleSheet, body, Version());
}

}  // namespace bmpsan

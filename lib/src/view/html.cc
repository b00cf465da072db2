#include <algorithm>
#include <cstdint>
#include <map>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "bmpsan/bmpsan.h"
#include "bmpsan/text.h"
#include "bmpsan/view.h"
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
      inspection.report.accepted() ? "The picture" : "What can be salvaged");
}

// What follows the verdict's word, in the wording of the text report.
std::string Advice(const Report& report) {
  if (report.canonical) return "The file is already canonical.";
  if (report.output) {
    return absl::StrFormat("The clean file is %d-bit and has %s.",
                           report.output->bits_per_pixel,
                           ByteCount(report.output->size));
  }
  const std::string line = VerdictText(report, "", {});
  const size_t hint = line.find("--");
  return hint == std::string::npos ? "No file would be written."
                                   : EscapeHtml(line.substr(hint));
}

std::string PageHeader(const Inspection& inspection, absl::string_view title) {
  const Report& report = inspection.report;
  return absl::StrFormat(
      R"(<header class="card"><div><h1>%s</h1><p class="soft">%s</p>)"
      R"(<p><span class="badge %s">%s</span> %s</p></div>%s</header>)"
      "\n",
      title, Overview(report), Name(report.verdict), Name(report.verdict),
      Advice(report), Figure(inspection));
}

std::string Bar(const Outline& outline, const Report& report) {
  if (outline.sections.empty()) return "";
  std::string pins;
  for (const Diagnostic& diagnostic : report.diagnostics) {
    const absl::string_view code = Describe(diagnostic.code).name;
    absl::StrAppendFormat(
        &pins,
        R"(<a class="%s" style="left:%.3f%%" href="#%s" title="%s"></a>)",
        Name(diagnostic.severity), Percent(diagnostic.offset, report.size),
        code, code);
  }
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
      R"(<h2>Parts, to scale</h2><div class="card"><div class="pins">%s</div>)"
      R"(<div class="bar">%s</div><div class="legend">%s</div></div>)"
      "\n",
      pins, bar, legend);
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
        R"(<code>%s</code> <span class="soft">at 0x%x%s</span></p>)"
        "<p>%s</p>%s</div>\n",
        severity, code, severity, code, diagnostic.offset,
        diagnostic.count > 1 ? absl::StrCat(", the first of ", diagnostic.count)
                             : "",
        EscapeHtml(diagnostic.message), *hex);
  }
  return html;
}

std::string Notes(absl::string_view meaning,
                  const std::vector<const Diagnostic*>& diagnostics) {
  std::string html = EscapeHtml(meaning);
  for (const Diagnostic* diagnostic : diagnostics) {
    const absl::string_view severity = Name(diagnostic->severity);
    absl::StrAppendFormat(&html,
                          R"(<a class="%s" href="#%s"><b>%s:</b> %s</a>)",
                          severity, Describe(diagnostic->code).name, severity,
                          EscapeHtml(diagnostic->message));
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
  const std::string body =
      absl::StrCat(PageHeader(inspection, title), Bar(outline, report), *faults,
                   Fields(outline, report));
  return absl::StrFormat(kPage, title, kStyleSheet, body, Version());
}

}  // namespace bmpsan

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

uint32_t LongerSide(uint32_t width, uint32_t height) {
  return std::max({width, height, 1U});
}

// `side` is the longer side on the screen.
std::string Image(const Preview& preview, absl::string_view alt,
                  uint32_t side) {
  const auto scaled = [&](uint32_t length) {
    return std::max(1U,
                    length * side / LongerSide(preview.width, preview.height));
  };
  return absl::StrFormat(R"(<img alt="%s" width="%d" height="%d" src="%s">)",
                         alt, scaled(preview.width), scaled(preview.height),
                         PreviewUri(preview));
}

std::string Figure(const Inspection& inspection) {
  if (!inspection.preview) return "";
  const Report& report = inspection.report;
  std::string caption = "The picture";
  if (!report.accepted()) {
    caption = SalvageAdvice(report).empty() ? "What could be read"
                                            : "What can be salvaged";
  } else if (report.member && report.members.size() > 1) {
    caption = absl::StrCat("Member ", *report.member);
  }
  // A whole factor keeps the pixels of a small picture square and sharp.
  const Preview& preview = *inspection.preview;
  const uint32_t side = LongerSide(preview.width, preview.height);
  return absl::StrFormat(
      "<figure>%s<figcaption>%s</figcaption></figure>",
      Image(preview, "The picture", Preview::kMaxSide / side * side), caption);
}

// Everything in which the clean file differs from the input, besides its size.
std::string Differences(const Report& report) {
  if (!report.output) return "";
  std::string items;
  for (const Change change : report.output->changes) {
    absl::StrAppendFormat(&items, R"(<li data-change="%s">%s</li>)",
                          Name(change), DescribeChange(report, change));
  }
  for (const Diagnostic& diagnostic : report.diagnostics) {
    // The changes above have said these.
    if (diagnostic.code == Code::kArrayMembersDropped ||
        diagnostic.code == Code::kProfileApplied) {
      continue;
    }
    absl::StrAppendFormat(
        &items, R"html(<li><a href="#%s">%s (%s)</a></li>)html",
        Describe(diagnostic.code).name, SentenceHtml(diagnostic.message),
        EscapeHtml(diagnostic.action));
  }
  return items.empty() ? "" : absl::StrCat("<ul>", items, "</ul>");
}

// What becomes of the file.
std::string Result(const Inspection& inspection) {
  const Report& report = inspection.report;
  if (report.canonical) {
    return "The file is already canonical, which means that cleaning it gives "
           "the same bytes.";
  }
  if (report.output) {
    return absl::StrFormat(
        "The clean %s is %d-bit and has %s.",
        report.output->format == OutputFormat::kPng ? "PNG" : "file",
        report.output->bits_per_pixel, ByteCount(report.output->size));
  }
  const std::string advice = inspection.accepted_if_defused
                                 ? "--defuse would let it be saved"
                                 : SalvageAdvice(report);
  return absl::StrCat("No file would be written", advice.empty() ? "" : "; ",
                      advice, ".");
}

std::string PageHeader(const Inspection& inspection, absl::string_view title) {
  const Report& report = inspection.report;
  return absl::StrFormat(
      R"(<header class="card"><div><h1>%s</h1>)"
      R"(<p class="headline"><span class="badge %s">%s</span> %s</p>)"
      R"(<p class="soft">%s</p><p>%s</p>%s</div>%s</header>)"
      "\n",
      title, Name(report.verdict), Name(report.verdict),
      SentenceHtml(Headline(inspection)), Overview(report),
      SentenceHtml(Result(inspection)), Differences(report),
      Figure(inspection));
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

std::string Members(const Inspection& inspection) {
  const Report& report = inspection.report;
  if (report.members.empty()) return "";
  const auto& previews = inspection.member_previews;
  std::string figures;
  for (uint32_t member = 0; member < report.members.size(); ++member) {
    const std::string name = absl::StrCat("Member ", member);
    // Small members are shown at twice their size, so that they compare.
    const ImageInfo& image = report.members[member];
    const uint32_t side = 2 * std::min(LongerSide(image.width, image.height),
                                       Preview::kMaxMemberSide);
    const bool is_drawn = member < previews.size() && previews[member];
    absl::StrAppendFormat(
        &figures,
        R"(<figure class="%s">%s<figcaption><b>%s</b> %s%s</figcaption></figure>)",
        IsKept(report, member) ? "kept" : "dropped",
        is_drawn ? Image(*previews[member], name, side) : "", name,
        SentenceHtml(DescribeMember(report, member)),
        is_drawn ? "" : "<br>It is not drawn.");
  }
  return Card("Pictures",
              absl::StrCat("<p>Each picture in this file is called a member. "
                           "They are numbered from 0.</p>",
                           R"(<div class="members">)", figures, "</div>"));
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
        SentenceHtml(diagnostic.message), DescribeAction(report, diagnostic),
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
        severity, code, code, severity, SentenceHtml(diagnostic->message));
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
      PageHeader(inspection, title), Payloads(inspection), Members(inspection),
      Bar(outline, report), *faults, Fields(outline, report));
  return absl::StrFormat(kPage, title, kStyleSheet, body, Version());
}

}  // namespace bmpsan

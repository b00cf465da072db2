#include <cstddef>
#include <string>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "absl/strings/string_view.h"
#include "absl/types/span.h"
#include "bmpsan/codes.h"
#include "cli/command.h"
#include "cli/console.h"

namespace bmpsan::cli {
namespace {

constexpr absl::string_view kMarkdownHeading = R"(# Diagnostic codes

<!-- Made by `tools/dev generate codes` from the catalogue. Do not edit. -->

Every diagnostic in a report has one of these codes. `bmpsan explain CODE` prints
one entry. Later releases may add codes, but never rename one.
[The parts of a BMP](architecture.md#the-parts-of-a-bmp) shows the headers and
fields that are named here, and [Formats](formats.md) has the exact rules for
damaged files. Each code has one of four levels:

- An **error** means that part of the picture is missing, or that decoders
  disagree on what it shows. The file is rejected. If the last column has an entry,
  `--salvage` or `--allow CODE` makes that repair and accepts the file.
- A **warning** means that the file breaks the format or carries extra bytes, but
  nothing suggests that it was meant to show another picture. The file is repaired.
- A **note** records a harmless habit of some programs. The file is still valid.
- A **limit** means that the file is too large or too costly to check, so it is refused.

The column "action" gives the value of `action` in the JSON report when the file is
accepted. It says in one word what was done about the fault.

| code | level | meaning | action | what `--salvage` does |
|---|---|---|---|---|
)";

std::string Paragraph(absl::string_view text) {
  constexpr size_t kWidth = 79;
  constexpr absl::string_view kIndent = "   ";
  std::string lines;
  std::string line(kIndent);
  for (const absl::string_view word : absl::StrSplit(text, ' ')) {
    if (line.size() + 1 + word.size() > kWidth) {
      absl::StrAppend(&lines, line, "\n");
      line = std::string(kIndent);
    }
    absl::StrAppend(&line, " ", word);
  }
  return absl::StrCat(lines, line, "\n");
}

absl::string_view Level(const CodeInfo& info) {
  return IsLimit(info.code) ? "limit" : Name(info.severity);
}

std::string Consequence(const CodeInfo& info) {
  if (IsLimit(info.code)) {
    return "The file is refused without being checked further.";
  }
  if (info.severity == Severity::kNote) {
    return absl::StrCat("The file is still valid. --deny ", info.name,
                        " rejects it.");
  }
  if (info.severity == Severity::kWarning) {
    return absl::StrCat("The file is repaired. --strict or --deny ", info.name,
                        " rejects it; --allow makes this a note.");
  }
  if (info.salvage.empty()) return "The file is rejected, even with --salvage.";
  return absl::StrCat("The file is rejected. --salvage or --allow ", info.name,
                      " ", info.salvage, ".");
}

std::string TextEntry(const CodeInfo& info) {
  return absl::StrCat(info.name, " (", Level(info), ")\n",
                      Paragraph(info.meaning));
}

std::string MarkdownRow(const CodeInfo& info) {
  const std::string meaning = absl::StrReplaceAll(
      info.meaning, {{"|", "\\|"}, {"<", "&lt;"}, {"*", "\\*"}});
  return absl::StrFormat("| `%s` | %s | %s | %s | %s |\n", info.name,
                         Level(info), meaning, info.action, info.salvage);
}

}  // namespace

Exit RunExplain(const Command& command) {
  const absl::Span<const CodeInfo> entries =
      command.code ? absl::MakeConstSpan(&Describe(*command.code), 1)
                   : Catalogue();
  const bool markdown = command.format == Format::kMarkdown;
  std::string text(markdown ? kMarkdownHeading : "");
  for (const CodeInfo& info : entries) {
    text += markdown ? MarkdownRow(info) : TextEntry(info);
  }
  if (command.code && !markdown) {
    absl::StrAppend(&text, "\n",
                    Paragraph(Consequence(Describe(*command.code))));
  }
  return PrintResult(text);
}

}  // namespace bmpsan::cli

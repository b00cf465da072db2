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

<!-- Made by `tools/dev codes` from the catalogue. Do not edit. -->

Codes are public interface: they are added, never renamed. `bmpsan explain CODE`
prints one entry.

- An **error** means that part of the picture is missing, or that decoders
  disagree on it. It rejects the file, unless it has a salvage and you ask for it.
- A **warning** means that the file breaks the format or carries foreign bytes,
  but nothing in it shows that its writer meant another picture. It is repaired.
- A **note** is a harmless habit.
- A **limit** means that the file is too large to judge.

The action is the word that a JSON report has when the file is kept.

| code | level | meaning | action | salvage |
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
  if (IsLimit(info.code)) return "The file is not judged, and is not written.";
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

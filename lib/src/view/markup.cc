#include "view/markup.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_replace.h"
#include "absl/types/span.h"
#include "bytes/span.h"
#include "picture/expand.h"
#include "write/canonical_header.h"

namespace bmpsan {
namespace {

constexpr size_t kBytesPerLine = 16;
constexpr uint64_t kMaxLinesAtFault = 6;

std::string HexLine(uint64_t offset, Bytes bytes, const Diagnostic& fault) {
  std::string hex;
  std::string ascii;
  uint64_t at = offset;
  for (const uint8_t byte : bytes) {
    const bool marked = at >= fault.offset && at - fault.offset < fault.length;
    const char* open = marked ? "<mark>" : "";
    const char* close = marked ? "</mark>" : "";
    const char letter =
        absl::ascii_isprint(byte) ? static_cast<char>(byte) : '.';
    absl::StrAppendFormat(&hex, "%s%02x%s ", open, byte, close);
    absl::StrAppend(&ascii, open, EscapeHtml({&letter, 1}), close);
    ++at;
  }
  hex.append(3 * (kBytesPerLine - bytes.size()), ' ');
  // On a phone, each span folds into two lines.
  return absl::StrFormat("<i>%08x</i>  <span>%s</span> <span>%s</span>\n",
                         offset, hex, ascii);
}

std::string MarkOptions(absl::string_view text) {
  std::string html;
  for (size_t at = text.find("--"); at != absl::string_view::npos;
       at = text.find("--")) {
    const absl::string_view option = text.substr(
        at, text.find_first_not_of("-abcdefghijklmnopqrstuvwxyz", at) - at);
    absl::StrAppend(&html, EscapeHtml(text.substr(0, at)),
                    R"(<code class="option">)", option, "</code>");
    text = text.substr(at + option.size());
  }
  return html + EscapeHtml(text);
}

}  // namespace

std::string EscapeHtml(absl::string_view text) {
  return absl::StrReplaceAll(text, {{"&", "&amp;"},
                                    {"<", "&lt;"},
                                    {">", "&gt;"},
                                    {"\"", "&quot;"},
                                    {"'", "&#39;"}});
}

std::string SentenceHtml(absl::string_view sentence) {
  // A sentence quotes the file at most once, but the file's text may have
  // quotation marks of its own.
  const size_t first = sentence.find('"');
  if (first == absl::string_view::npos) return MarkOptions(sentence);
  const size_t end = sentence.rfind('"') + 1;
  return absl::StrCat(MarkOptions(sentence.substr(0, first)),
                      EscapeHtml(sentence.substr(first, end - first)),
                      MarkOptions(sentence.substr(end)));
}

absl::StatusOr<std::string> HexView(const Source& source,
                                    const Diagnostic& diagnostic) {
  // One line of context on either side.
  const uint64_t line = diagnostic.offset / kBytesPerLine;
  const uint64_t fault_end = diagnostic.offset + diagnostic.length;
  const uint64_t end_line = std::min(
      (fault_end + kBytesPerLine - 1) / kBytesPerLine, line + kMaxLinesAtFault);
  const uint64_t end = std::min((end_line + 1) * kBytesPerLine, source.size());
  const uint64_t start =
      std::min((line == 0 ? 0 : line - 1) * kBytesPerLine, end);

  std::vector<uint8_t> bytes(static_cast<size_t>(end - start));
  const absl::Status status = source.ReadAt(start, MutableBytes(bytes));
  if (!status.ok()) return status;

  std::string lines;
  for (size_t at = 0; at < bytes.size(); at += kBytesPerLine) {
    lines +=
        HexLine(start + at, Bytes(bytes).subspan(at).at_most(kBytesPerLine),
                diagnostic);
  }
  if (fault_end > end) {
    absl::StrAppend(&lines, "<i>and ", fault_end - end, " more</i>\n");
  } else if (end == source.size()) {
    lines += "<i>end of file</i>\n";
  }
  return absl::StrCat("<pre>", lines, "</pre>");
}

std::string PreviewUri(const Preview& preview) {
  const RowFormat format = {preview.width, 32};
  std::string file{
      AsText(HeaderBytes(
                 {.format = format, .height = preview.height, .resolution = {}})
                 .bytes())};
  std::vector<uint8_t> bgra(format.stride());
  for (size_t y = preview.height; y > 0; --y) {
    SwapRedAndBlue(
        Bytes(preview.rgba).subspan((y - 1) * bgra.size(), bgra.size()), bgra);
    absl::StrAppend(&file, AsText(bgra));
  }
  return absl::StrCat("data:image/bmp;base64,", absl::Base64Escape(file));
}

}  // namespace bmpsan

#include "cli/inspect/markup.h"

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

namespace bmpsan::cli {
namespace {

constexpr size_t kBytesPerLine = 16;
constexpr uint64_t kMaxLinesAtFault = 6;

std::string HexLine(uint64_t offset, absl::Span<const uint8_t> bytes,
                    const Diagnostic& fault) {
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
  return absl::StrFormat("<i>%08x</i>  %s %s\n", offset, hex, ascii);
}

void AppendLittleEndian(std::string& bytes, uint32_t value) {
  for (int shift = 0; shift < 32; shift += 8) {
    bytes.push_back(static_cast<char>(value >> shift));
  }
}

}  // namespace

std::string EscapeHtml(absl::string_view text) {
  return absl::StrReplaceAll(text, {{"&", "&amp;"},
                                    {"<", "&lt;"},
                                    {">", "&gt;"},
                                    {"\"", "&quot;"},
                                    {"'", "&#39;"}});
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
  const absl::Status status = source.ReadAt(start, absl::MakeSpan(bytes));
  if (!status.ok()) return status;

  std::string lines;
  for (size_t at = 0; at < bytes.size(); at += kBytesPerLine) {
    lines += HexLine(start + at,
                     absl::MakeConstSpan(bytes).subspan(at, kBytesPerLine),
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
  constexpr uint32_t kInfoSize = 124;
  constexpr uint32_t kPixelOffset = 14 + kInfoSize;
  const auto pixel_bytes = static_cast<uint32_t>(preview.rgba.size());
  const uint32_t fields[] = {
      kPixelOffset + pixel_bytes,
      0,
      kPixelOffset,  // The file header.
      kInfoSize,
      preview.width,
      0 - preview.height,  // Top-down.
      1 | 32 << 16,
      3,
      pixel_bytes,  // One plane of 32-bit BITFIELDS.
      0,
      0,
      0,
      0,  // No resolution and no palette.
      0x00FF0000,
      0x0000FF00,
      0x000000FF,
      0xFF000000,  // The masks.
      0x73524742,  // sRGB.
  };
  std::string file = "BM";
  for (const uint32_t field : fields) AppendLittleEndian(file, field);
  file.resize(kPixelOffset);
  for (size_t at = 0; at + 4 <= preview.rgba.size(); at += 4) {
    for (const size_t channel : {2U, 1U, 0U, 3U}) {
      file.push_back(static_cast<char>(preview.rgba[at + channel]));
    }
  }
  return absl::StrCat("data:image/bmp;base64,", absl::Base64Escape(file));
}

}  // namespace bmpsan::cli

#include "bmpsan/text.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/string_view.h"
#include "bmpsan/codes.h"
#include "bmpsan/report.h"
#include "report/explain.h"

namespace bmpsan {
namespace {

struct Character {
  uint32_t code_point;
  size_t length;
};

// The character that starts `text`, which is not empty. As RFC 3629 says,
// overlong forms, surrogates and values past U+10FFFF are not UTF-8.
std::optional<Character> FirstCharacter(absl::string_view text) {
  const auto lead = static_cast<uint8_t>(text.at(0));
  if (lead < 0x80) return Character{lead, 1};
  if (lead < 0xC0 || lead > 0xF4) return std::nullopt;
  const size_t length = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
  if (text.size() < length) return std::nullopt;

  uint32_t value = lead & (0x7FU >> length);
  for (const char c : text.substr(1, length - 1)) {
    const auto byte = static_cast<uint8_t>(c);
    if ((byte & 0xC0) != 0x80) return std::nullopt;
    value = value << 6 | (byte & 0x3FU);
  }
  const uint32_t least = length == 2 ? 0x80 : length == 3 ? 0x800 : 0x10000;
  const bool surrogate = value >= 0xD800 && value <= 0xDFFF;
  if (value < least || value > 0x10FFFF || surrogate) return std::nullopt;
  return Character{value, length};
}

// Characters beyond ASCII that act on a terminal, reorder a line, or hide in
// it. The joiners U+200C and U+200D are kept: scripts and emoji need them.
bool IsDeceptive(uint32_t code_point) {
  struct Interval {
    uint32_t first;
    uint32_t last;
  };
  static constexpr Interval kIntervals[] = {
      {0x80, 0x9F},        // C1 controls.
      {0x61C, 0x61C},      // Arabic letter mark.
      {0x200B, 0x200B},    // Zero-width space.
      {0x200E, 0x200F},    // Directional marks.
      {0x2028, 0x202E},    // Line separators, embeddings and overrides.
      {0x2060, 0x206F},    // Invisible operators and isolates.
      {0xFEFF, 0xFEFF},    // Byte order mark.
      {0xFFF9, 0xFFFB},    // Interlinear annotation.
      {0xE0000, 0xE007F},  // Tags.
  };
  return std::ranges::any_of(kIntervals, [&](const Interval& interval) {
    return code_point >= interval.first && code_point <= interval.last;
  });
}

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
  if (const std::string advice = SalvageAdvice(report); !advice.empty()) {
    return "; " + advice;
  }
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

std::string EscapeText(absl::string_view bytes) {
  std::string text;
  text.reserve(bytes.size());
  while (!bytes.empty()) {
    const std::optional<Character> next = FirstCharacter(bytes);
    const size_t length = next ? next->length : 1;
    if (!next || next->code_point < 0x20 || next->code_point == 0x7F) {
      absl::StrAppendFormat(&text, "\\x%02x",
                            static_cast<uint8_t>(bytes.at(0)));
    } else if (next->code_point == '\\') {
      text += "\\\\";
    } else if (length > 1 && IsDeceptive(next->code_point)) {
      absl::StrAppendFormat(&text, "\\u{%x}", next->code_point);
    } else {
      text.append(bytes.data(), length);
    }
    bytes = bytes.substr(length);
  }
  return text;
}

}  // namespace bmpsan

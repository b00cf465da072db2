// Reports for people. The wording may change; programs should read
// bmpsan/json.h.

#ifndef BMPSAN_TEXT_H_
#define BMPSAN_TEXT_H_

#include <string>

#include "absl/strings/string_view.h"
#include "bmpsan/report.h"

#pragma GCC visibility push(default)
namespace bmpsan {

struct TextOptions {
  bool colour = false;  // With ANSI escapes.
  // If not empty, the verdict of an accepted file names this as its output,
  // and says what was changed in the picture.
  absl::string_view written_to = {};
};

// A line for each diagnostic, as compilers print them, and one for the verdict.
// Each ends in a newline. `name` may hold any bytes.
//
//   a.bmp:0x2: warning: bfSize is 76, ... [file-size-mismatch]
//   a.bmp: repairable
std::string ToText(const Report& report, absl::string_view name,
                   const TextOptions& options = {});

// The part of a diagnostic's line that follows the place, with no newline.
std::string ToText(const Diagnostic& diagnostic,
                   const TextOptions& options = {});

// Makes any bytes safe for one line of a terminal or a log. Ordinary UTF-8 is
// kept. A backslash is doubled; ASCII controls and bytes that are not UTF-8
// become \xNN; C1 controls, line separators, bidirectional controls and other
// invisible formatting become \u{N}. No two inputs give the same result.
std::string EscapeText(absl::string_view bytes);

}  // namespace bmpsan
#pragma GCC visibility pop

#endif  // BMPSAN_TEXT_H_

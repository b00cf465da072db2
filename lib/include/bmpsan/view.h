// The map of a file, for people: as a web page, and as text in which every line
// ends in a newline. `name` may hold any bytes.

#ifndef BMPSAN_VIEW_H_
#define BMPSAN_VIEW_H_

#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "bmpsan/inspect.h"
#include "bmpsan/io.h"
#include "bmpsan/text.h"

#pragma GCC visibility push(default)
namespace bmpsan {

// One self-contained page, with no script and no outside request. Its size does
// not grow with `source`, from which it reads the bytes at fault.
absl::StatusOr<std::string> ToHtml(const Inspection& inspection,
                                   const Source& source,
                                   absl::string_view name);

// Goes above the lines of RleText.
inline constexpr absl::string_view kRleHeading =
    "\n    offset      length        x       y  command\n";

// A line for each part and field, with the diagnostics under them.
std::string MapText(const Inspection& inspection, absl::string_view name,
                    const TextOptions& style);

// A line for the command, with the diagnostics that start in it under it.
std::string RleText(const RleCommand& command, const Report& report,
                    const TextOptions& style);

// The last line of the report.
std::string VerdictText(const Report& report, absl::string_view name,
                        const TextOptions& style);

}  // namespace bmpsan
#pragma GCC visibility pop

#endif  // BMPSAN_VIEW_H_

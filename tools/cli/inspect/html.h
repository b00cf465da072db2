#ifndef BMPSAN_TOOLS_CLI_INSPECT_HTML_H_
#define BMPSAN_TOOLS_CLI_INSPECT_HTML_H_

#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "bmpsan/inspect.h"
#include "bmpsan/io.h"

namespace bmpsan::cli {

// One self-contained page, with no script and no outside request. Its size does
// not grow with `source`, from which it reads the bytes at fault.
absl::StatusOr<std::string> ToHtml(const Inspection& inspection,
                                   const Source& source,
                                   absl::string_view name);

}  // namespace bmpsan::cli

#endif  // BMPSAN_TOOLS_CLI_INSPECT_HTML_H_

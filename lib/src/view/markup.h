// Pieces of the web page that are made from a file's own bytes.

#ifndef BMPSAN_VIEW_MARKUP_H_
#define BMPSAN_VIEW_MARKUP_H_

#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "bmpsan/inspect.h"
#include "bmpsan/io.h"
#include "bmpsan/report.h"

namespace bmpsan {

// For an element's content or a quoted attribute.
std::string EscapeHtml(absl::string_view text);

// The same for a sentence of a report. Each option that it names, such as
// --salvage, becomes an element of the class "option", for a host page to
// reword. Text that it quotes from the file stays as it is.
std::string SentenceHtml(absl::string_view sentence);

// A few lines of hex and ASCII around a diagnostic, with its bytes marked.
absl::StatusOr<std::string> HexView(const Source& source,
                                    const Diagnostic& diagnostic);

// A data: URI of a BMP that is made from the decoded pixels alone.
std::string PreviewUri(const Preview& preview);

}  // namespace bmpsan

#endif  // BMPSAN_VIEW_MARKUP_H_

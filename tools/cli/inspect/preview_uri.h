#ifndef BMPSAN_TOOLS_CLI_INSPECT_PREVIEW_URI_H_
#define BMPSAN_TOOLS_CLI_INSPECT_PREVIEW_URI_H_

#include <string>

#include "bmpsan/inspect.h"

namespace bmpsan::cli {

// A data: URI of a BMP that is made from the decoded pixels alone.
std::string PreviewUri(const Preview& preview);

}  // namespace bmpsan::cli

#endif  // BMPSAN_TOOLS_CLI_INSPECT_PREVIEW_URI_H_

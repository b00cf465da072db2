#ifndef BMPSAN_VIEW_PREVIEW_URI_H_
#define BMPSAN_VIEW_PREVIEW_URI_H_

#include <string>

#include "bmpsan/inspect.h"

namespace bmpsan {

// A data: URI of a BMP that is made from the decoded pixels alone.
std::string PreviewUri(const Preview& preview);

}  // namespace bmpsan

#endif  // BMPSAN_VIEW_PREVIEW_URI_H_

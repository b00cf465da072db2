#ifndef BMPSAN_INSPECT_HEADER_FIELDS_H_
#define BMPSAN_INSPECT_HEADER_FIELDS_H_

#include <vector>

#include "bmpsan/inspect.h"
#include "bytes/input.h"
#include "parse/layout.h"

namespace bmpsan {

// The fields of a header or of masks, each with its value and what
// that means. A field that the file ends in has no value.
std::vector<Range> FieldsOf(const FilePart& file_part, Window& window);

}  // namespace bmpsan

#endif  // BMPSAN_INSPECT_HEADER_FIELDS_H_

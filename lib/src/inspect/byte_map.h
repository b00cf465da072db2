#ifndef BMPSAN_INSPECT_BYTE_MAP_H_
#define BMPSAN_INSPECT_BYTE_MAP_H_

#include <vector>

#include "bmpsan/inspect.h"
#include "bytes/input.h"
#include "parse/layout.h"
#include "parse/open.h"

namespace bmpsan {

// Turns a file's parts into ranges that cover each byte once. Where parts
// overlap, the one that comes first in the enum Part gets the bytes.
std::vector<Range> MapBytes(InputFile& file, const Layout& layout,
                            const PartList& parts);

// The fields of a header or of masks, each with its value and what
// that means. A field that the file ends in has no value.
std::vector<Range> FieldsOf(const FilePart& file_part, Window& window);

}  // namespace bmpsan

#endif  // BMPSAN_INSPECT_BYTE_MAP_H_

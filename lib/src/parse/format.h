// The fields that say what kind of picture a header describes.

#ifndef BMPSAN_PARSE_FORMAT_H_
#define BMPSAN_PARSE_FORMAT_H_

#include <optional>

#include "bmpsan/report.h"
#include "parse/header.h"
#include "picture/picture.h"
#include "report/findings.h"

namespace bmpsan {

// What biCompression means under this header, if anything.
std::optional<Compression> CompressionOf(const Header& header);

// Reports every fault of the size, planes, depth and compression. Absent if no
// picture follows from them.
std::optional<ImageInfo> ValidateFormat(Findings& findings,
                                        const Header& header,
                                        Container container);

Resolution ReadResolution(Findings& findings, const Header& header);

}  // namespace bmpsan

#endif  // BMPSAN_PARSE_FORMAT_H_

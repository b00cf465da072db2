#ifndef BMPSAN_PARSE_PARSE_H_
#define BMPSAN_PARSE_PARSE_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "bmpsan/report.h"
#include "parse/context.h"
#include "parse/layout.h"
#include "parse/open.h"

namespace bmpsan {

// The second stage. Reads every header and palette, and pixels only where they
// are evidence of another pixel layout. A file that is over a limit yields no
// picture to decode.
Layout Parse(InputFile& file, const Options& options, Findings& findings);

// Decides which of a file's members are written.

// The first of those with the most pixels, and then the greatest depth.
uint32_t LargestMember(const std::vector<ImageInfo>& members);

// The one that the options ask for, or else the largest.
std::optional<uint32_t> ChooseMember(ParseContext& context,
                                     const std::vector<ImageInfo>& members);

// For each size, the one of `candidates` with the most bits per pixel. They
// come in the order of a canonical icon.
std::vector<uint32_t> ChooseIconMembers(ParseContext& context,
                                        const std::vector<ImageInfo>& members,
                                        std::vector<uint32_t> candidates);

}  // namespace bmpsan

#endif  // BMPSAN_PARSE_PARSE_H_

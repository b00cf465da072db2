#ifndef BMPSAN_PARSE_MASKS_H_
#define BMPSAN_PARSE_MASKS_H_

#include "bmpsan/report.h"
#include "parse/context.h"
#include "parse/header.h"
#include "parse/layout.h"

namespace bmpsan {

// The masks of 16- and 32-bit pixels. All zero at other depths, and where the
// file's own are refused.
Masks ReadMasks(ParseContext& context, const Header& header,
                const ImageInfo& image);

// Whether `bytes` are three sound colour masks, none of them empty.
bool LookLikeMasks(Reader bytes, uint32_t depth);

}  // namespace bmpsan

#endif  // BMPSAN_PARSE_MASKS_H_

#ifndef BMPSAN_PARSE_BITMAP_H_
#define BMPSAN_PARSE_BITMAP_H_

#include <optional>

#include "parse/context.h"
#include "parse/header.h"
#include "parse/layout.h"
#include "parse/room.h"

namespace bmpsan {

// Finds the tables, the pixels and the profile that `header` describes. Every
// header of the file has been read by now. The palette and the pixels stay
// inside `room`, from which the profile is excluded. Absent if the header
// describes no picture, or the file ends before the pixels can begin.
std::optional<Bitmap> LocateBitmap(ParseContext& context, const Header& header,
                                   Room& room);

// Cuts `pixels`, which is all the room that they have, to the uncompressed
// rows, adds them to the parts, and reports what they lack.
void MeasureRows(ParseContext& context, Bitmap& bitmap);

}  // namespace bmpsan

#endif  // BMPSAN_PARSE_BITMAP_H_

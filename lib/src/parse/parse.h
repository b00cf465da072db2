#ifndef BMPSAN_PARSE_PARSE_H_
#define BMPSAN_PARSE_PARSE_H_

#include "parse/context.h"
#include "parse/layout.h"

namespace bmpsan {

// Reads every header and palette, and pixels only as evidence for another
// reading. A file that is over a limit yields no picture to decode.
Layout Parse(Context& context);

}  // namespace bmpsan

#endif  // BMPSAN_PARSE_PARSE_H_

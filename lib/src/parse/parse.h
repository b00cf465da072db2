#ifndef BMPSAN_PARSE_PARSE_H_
#define BMPSAN_PARSE_PARSE_H_

#include "parse/layout.h"
#include "parse/open.h"

namespace bmpsan {

// The second stage. Reads every header and palette, and pixels only where they
// are evidence of another pixel layout. A file that is over a limit yields no
// picture to decode.
Layout Parse(InputFile& file, const Options& options, Findings& findings);

}  // namespace bmpsan

#endif  // BMPSAN_PARSE_PARSE_H_

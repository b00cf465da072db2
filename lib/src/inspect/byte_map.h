#ifndef BMPSAN_INSPECT_BYTE_MAP_H_
#define BMPSAN_INSPECT_BYTE_MAP_H_

#include <vector>

#include "bmpsan/inspect.h"
#include "parse/context.h"
#include "parse/layout.h"

namespace bmpsan {

// Turns the ledger of a file that has been judged into ranges that cover each
// byte once. Where claims overlap, the part that comes first in Part has them.
std::vector<Range> MapBytes(Context& context, const Layout& layout);

}  // namespace bmpsan

#endif  // BMPSAN_INSPECT_BYTE_MAP_H_

#ifndef BMPSAN_PARSE_WINDOWS_ICON_H_
#define BMPSAN_PARSE_WINDOWS_ICON_H_

#include "bytes/input.h"
#include "parse/context.h"
#include "parse/layout.h"
#include "parse/limits.h"

namespace bmpsan {

bool IsWindowsIcon(Window& window);

// Fills in `layout` for such a file.
void ParseWindowsIcon(ParseContext& context, LimitChecker& limits,
                      Layout& layout);

}  // namespace bmpsan

#endif  // BMPSAN_PARSE_WINDOWS_ICON_H_

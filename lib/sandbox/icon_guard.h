#ifndef BMPSAN_SANDBOX_ICON_GUARD_H_
#define BMPSAN_SANDBOX_ICON_GUARD_H_

#include "bmpsan/options.h"
#include "bmpsan/report.h"
#include "bytes/span.h"

namespace bmpsan::sandbox {

// Whether `file` is, to the byte, the canonical icon of its own pixels, at the
// sides that the report gives. `report` is an accepted one, past its audit.
bool IsIconOf(const Report& report, const Options& options, Bytes file);

}  // namespace bmpsan::sandbox

#endif  // BMPSAN_SANDBOX_ICON_GUARD_H_

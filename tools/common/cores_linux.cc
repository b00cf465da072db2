#include <sched.h>

#include "common/settings.h"

namespace bmpsan {

// A container may be given only some of the machine's cores.
uint32_t UsableCores() {
  cpu_set_t cores;
  if (sched_getaffinity(0, sizeof cores, &cores) != 0) return 1;
  return static_cast<uint32_t>(CPU_COUNT(&cores));
}

}  // namespace bmpsan

#ifndef BMPSAN_TOOLS_COMMON_CORES_H_
#define BMPSAN_TOOLS_COMMON_CORES_H_

#include <sched.h>

#include <algorithm>
#include <cstdint>

namespace bmpsan {

inline constexpr char kOneForEachCore[] = "one a core";

// How many cores this process may run on, but no more than `most`.
inline uint32_t AvailableCores(uint32_t most) {
  cpu_set_t cores;
  if (sched_getaffinity(0, sizeof cores, &cores) != 0) return 1;
  return std::min(static_cast<uint32_t>(CPU_COUNT(&cores)), most);
}

}  // namespace bmpsan

#endif  // BMPSAN_TOOLS_COMMON_CORES_H_

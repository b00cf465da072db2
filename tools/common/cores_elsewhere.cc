#include <algorithm>
#include <thread>

#include "common/settings.h"

namespace bmpsan {

uint32_t UsableCores() {
  return std::max(std::thread::hardware_concurrency(), 1U);
}

}  // namespace bmpsan

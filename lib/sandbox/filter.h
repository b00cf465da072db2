#ifndef BMPSAN_SANDBOX_FILTER_H_
#define BMPSAN_SANDBOX_FILTER_H_

#include <linux/filter.h>

#include <vector>

#include "absl/status/status.h"

namespace bmpsan::sandbox {

// The allow-list of system calls. A zygote compiles it, and each worker loads
// its copy.
class Filter {
 public:
  absl::Status Compile();
  absl::Status Load();

 private:
  std::vector<sock_filter> program_;
};

}  // namespace bmpsan::sandbox

#endif  // BMPSAN_SANDBOX_FILTER_H_

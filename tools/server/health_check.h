#ifndef BMPSAN_TOOLS_SERVER_HEALTH_CHECK_H_
#define BMPSAN_TOOLS_SERVER_HEALTH_CHECK_H_

#include "absl/status/status.h"
#include "absl/strings/string_view.h"

namespace bmpsan::server {

// Whether the server at `address` answers /healthz with 200. This is for an
// image that has no other program to ask with.
absl::Status CheckHealth(absl::string_view address);

}  // namespace bmpsan::server

#endif  // BMPSAN_TOOLS_SERVER_HEALTH_CHECK_H_

#ifndef BMPSAN_TOOLS_SERVER_TARGET_H_
#define BMPSAN_TOOLS_SERVER_TARGET_H_

#include "absl/strings/string_view.h"

namespace bmpsan::server {

// The path of a request target that is still percent-encoded, be it
// "/v1/check?strict" or "http://host/v1/check?strict" (RFC 9112, 3.2). The host
// is ignored, as the Host header is. Any other target is only cut at its query.
absl::string_view PathOf(absl::string_view target);

}  // namespace bmpsan::server

#endif  // BMPSAN_TOOLS_SERVER_TARGET_H_

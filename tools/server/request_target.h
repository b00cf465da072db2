// A request's target: its path, and the options that its query asks for.

#ifndef BMPSAN_TOOLS_SERVER_REQUEST_TARGET_H_
#define BMPSAN_TOOLS_SERVER_REQUEST_TARGET_H_

#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "bmpsan/options.h"

namespace bmpsan::server {

// The path of a request target that is still percent-encoded, be it
// "/v1/check?strict" or "http://host/v1/check?strict" (RFC 9112, 3.2). The host
// is ignored, as the Host header is. Any other target is only cut at its query.
absl::string_view PathOf(absl::string_view target);

// Names and values, already decoded. A flag with no value is on.
using Query = std::vector<std::pair<std::string, std::string>>;

// The server's policy with the query's changes. Fails with kInvalidArgument for
// a name or value that is not known, and with kPermissionDenied for a change
// that would loosen the policy.
absl::StatusOr<Options> ApplyQuery(const Options& policy, const Query& query);

}  // namespace bmpsan::server

#endif  // BMPSAN_TOOLS_SERVER_REQUEST_TARGET_H_

// What a request may ask for in its query string.

#ifndef BMPSAN_TOOLS_SERVER_QUERY_H_
#define BMPSAN_TOOLS_SERVER_QUERY_H_

#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "bmpsan/options.h"

namespace bmpsan::server {

// Names and values, already decoded. A flag with no value is on.
using Query = std::vector<std::pair<std::string, std::string>>;

// The server's policy with the query's changes. Fails with kInvalidArgument for
// a name or value that is not known, and with kPermissionDenied for a change
// that would loosen the policy.
absl::StatusOr<Options> Tighten(const Options& policy, const Query& query);

}  // namespace bmpsan::server

#endif  // BMPSAN_TOOLS_SERVER_QUERY_H_

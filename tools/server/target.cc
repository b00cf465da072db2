#include "server/target.h"

#include "absl/strings/match.h"

namespace bmpsan::server {

absl::string_view PathOf(absl::string_view target) {
  target = target.substr(0, target.find('?'));
  for (const absl::string_view scheme : {"http://", "https://"}) {
    if (!absl::StartsWithIgnoreCase(target, scheme)) continue;
    const absl::string_view rest = target.substr(scheme.size());
    const absl::string_view host = rest.substr(0, rest.find('/'));
    // RFC 9110, 4.2: there is a host, and no user before it.
    if (host.empty() || host.find_first_of("@#") != host.npos) break;
    return host == rest ? "/" : rest.substr(host.size());
  }
  return target;
}

}  // namespace bmpsan::server

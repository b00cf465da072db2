#include "server/request_target.h"

#include <algorithm>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "bmpsan/option_table.h"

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

absl::StatusOr<Options> ApplyQuery(const Options& policy, const Query& query) {
  // Well above any real name or list. An error quotes what it is given.
  constexpr size_t kMaxQueryWord = 2048;
  OptionReader reader(policy);
  for (const auto& [name, value] : query) {
    if (std::max(name.size(), value.size()) > kMaxQueryWord) {
      return absl::InvalidArgumentError("a parameter is too long");
    }
    const OptionInfo* option = FindOption(name);
    const bool bare_flag = option != nullptr &&
                           option->kind() == OptionKind::kFlag && value.empty();
    const absl::Status status = reader.Set(name, bare_flag ? "true" : value);
    if (option == nullptr) return status;
    if (!status.ok()) {
      return absl::InvalidArgumentError(
          absl::StrCat(name, ": ", status.message()));
    }
    if (IsLooser(reader.options(), policy)) {
      return absl::PermissionDeniedError(
          absl::StrCat(name, ": a request may not loosen the server's policy"));
    }
  }
  if (absl::Status valid = Validate(reader.options()); !valid.ok()) {
    return valid;
  }
  return reader.options();
}

}  // namespace bmpsan::server

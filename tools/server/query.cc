#include "server/query.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "bmpsan/option_table.h"
#include "common/parsers.h"

namespace bmpsan::server {

absl::StatusOr<Options> Tighten(const Options& policy, const Query& query) {
  // Well above any real name or list. An error quotes what it is given.
  constexpr size_t kMaxQueryWord = 2048;
  OptionReader reader(policy, BuiltInParsers());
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
  return reader.options();
}

}  // namespace bmpsan::server

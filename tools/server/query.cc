#include "server/query.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "common/settings.h"

namespace bmpsan::server {
namespace {

// Well above any real name or value. It bounds the search for a misspelt code.
constexpr size_t kMaxQueryWord = 64;

bool AllowsMore(const Options& asked, const Options& policy) {
  return std::ranges::any_of(Catalogue(), [&](const CodeInfo& info) {
    return asked.allow.contains(info.code) && !policy.allow.contains(info.code);
  });
}

bool IsLooser(const Options& asked, const Options& policy) {
  const auto gains = [&](auto Options::*option) {
    return asked.*option && !(policy.*option);
  };
  const auto loses = [&](bool Options::*option) {
    return policy.*option && !(asked.*option);
  };
  const auto raises = [&](uint64_t Limits::*limit) {
    return asked.limits.*limit > policy.limits.*limit;
  };
  return gains(&Options::salvage) || gains(&Options::embedded_decoder) ||
         gains(&Options::profile_converter) || AllowsMore(asked, policy) ||
         loses(&Options::strict) || loses(&Options::direct) ||
         loses(&Options::scrub) || raises(&Limits::max_input_size) ||
         raises(&Limits::max_side) || raises(&Limits::max_pixels) ||
         raises(&Limits::max_expansion) ||
         // Either way, these let through bytes that the server would not.
         asked.dib != policy.dib || asked.spare_alpha != policy.spare_alpha ||
         (policy.member && asked.member != policy.member);
}

const Setting* FindSetting(const std::vector<SettingGroup>& groups,
                           const std::string& name) {
  for (const SettingGroup& group : groups) {
    const auto found = std::ranges::find(group.settings, name, &Setting::name);
    if (found != group.settings.end()) return &*found;
  }
  return nullptr;
}

}  // namespace

absl::StatusOr<Options> Tighten(const Options& policy, const Query& query) {
  if (query.empty()) return policy;
  Options asked = policy;
  const std::vector<SettingGroup> groups = SettingsOf(asked);
  for (const auto& [name, value] : query) {
    if (std::max(name.size(), value.size()) > kMaxQueryWord) {
      return absl::InvalidArgumentError("a parameter is too long");
    }
    const Setting* setting = FindSetting(groups, name);
    if (setting == nullptr) {
      return absl::InvalidArgumentError(
          absl::StrCat("no parameter is named '", name, "'"));
    }
    const bool bare_flag = setting->value_name.empty() && value.empty();
    const absl::Status status = setting->set(bare_flag ? "true" : value);
    if (!status.ok()) {
      return absl::InvalidArgumentError(
          absl::StrCat(name, ": ", status.message()));
    }
    if (IsLooser(asked, policy)) {
      return absl::PermissionDeniedError(
          absl::StrCat(name, ": a request may not loosen the server's policy"));
    }
  }
  return asked;
}

}  // namespace bmpsan::server

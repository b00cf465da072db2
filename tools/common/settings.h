// The options that the programs share, apart from any way of reading them: a
// command line, or the query of a request.

#ifndef BMPSAN_TOOLS_COMMON_SETTINGS_H_
#define BMPSAN_TOOLS_COMMON_SETTINGS_H_

#include <chrono>
#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/strings/string_view.h"
#include "bmpsan/options.h"
#include "sandbox/sandbox.h"

namespace bmpsan {

// Changes the variable that it was made for, which must outlive it.
struct Setting {
  std::string name;        // Without dashes in front.
  std::string value_name;  // Empty for a flag, which takes "true" or "false".
  std::string help;
  // An error's message is for the user.
  std::function<absl::Status(absl::string_view value)> set;
  bool repeatable = false;
};

struct SettingGroup {
  std::string title;
  std::vector<Setting> settings;
};

// The help of a number or a size gives the variable's value as its default.
Setting FlagSetting(std::string name, bool& variable, std::string help);
Setting SizeSetting(std::string name, uint64_t& variable,
                    absl::string_view help);
Setting NumberSetting(std::string name, uint32_t& variable, uint32_t least,
                      uint32_t most, absl::string_view help);
Setting SecondsSetting(std::string name, std::chrono::milliseconds& variable,
                       absl::string_view help);

std::vector<SettingGroup> SettingsOf(Options& options);
SettingGroup SettingsOf(sandbox::Config& config);

}  // namespace bmpsan

#endif  // BMPSAN_TOOLS_COMMON_SETTINGS_H_

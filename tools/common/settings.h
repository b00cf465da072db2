// A program's options, apart from any way of reading them: a command line, or
// the lines of a configuration. The help and the manuals are made from these.

#ifndef BMPSAN_TOOLS_COMMON_SETTINGS_H_
#define BMPSAN_TOOLS_COMMON_SETTINGS_H_

#include <chrono>
#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/strings/string_view.h"
#include "bmpsan/option_table.h"
#include "bmpsan/sandbox.h"

namespace bmpsan {

// Changes the variable that it was made for, which must outlive it.
struct Setting {
  std::string name;        // Without dashes in front.
  std::string value_name;  // Empty for a flag, which takes "true" or "false".
  std::string help;        // A phrase that fits a line.
  // An error's message is for the user.
  std::function<absl::Status(absl::string_view value)> set;
  std::string default_text = {};  // The default, if it is worth showing.
  std::string details = {};       // Sentences that manuals add to the help.
  char letter = 0;                // The short form, such as -j.
  bool repeatable = false;

  // Returns this setting with `details` set.
  Setting WithDetails(std::string sentences) &&;
};

struct SettingGroup {
  std::string title;
  std::vector<Setting> settings;
};

// In each of these, the variable's current value is the default.
Setting FlagSetting(std::string name, bool& variable, std::string help);
Setting TextSetting(std::string name, std::string value_name,
                    std::string& variable, std::string help);
Setting SizeSetting(std::string name, uint64_t& variable, std::string help);
Setting NumberSetting(std::string name, uint32_t& variable, uint32_t least,
                      uint32_t most, std::string help);
Setting SecondsSetting(std::string name, std::chrono::milliseconds& variable,
                       std::string help);

// How many cores this process may run on, and at least 1.
uint32_t UsableCores();

// For a number of jobs. It sets `variable` to the usable cores, but to no more
// than `most`.
Setting JobsSetting(std::string name, uint32_t& variable, uint32_t most,
                    std::string help);
Setting HelpSetting(bool& variable);

std::vector<SettingGroup> SettingsOf(OptionReader& reader);
SettingGroup SettingsOf(sandbox::Config& config);

}  // namespace bmpsan

#endif  // BMPSAN_TOOLS_COMMON_SETTINGS_H_

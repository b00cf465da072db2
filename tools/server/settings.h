// The server's options, for its command line and its manuals.

#ifndef BMPSAN_TOOLS_SERVER_SETTINGS_H_
#define BMPSAN_TOOLS_SERVER_SETTINGS_H_

#include <vector>

#include "common/settings.h"
#include "server/config.h"

namespace bmpsan::server {

// Its own come first. `policy` takes those of the library.
std::vector<SettingGroup> SettingsOf(Config& config, OptionReader& policy);

}  // namespace bmpsan::server

#endif  // BMPSAN_TOOLS_SERVER_SETTINGS_H_

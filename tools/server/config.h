// The server's configuration, and the options that set it.

#ifndef BMPSAN_TOOLS_SERVER_CONFIG_H_
#define BMPSAN_TOOLS_SERVER_CONFIG_H_

#include <chrono>
#include <cstdint>
#include <string>
#include <vector>

#include "bmpsan/options.h"
#include "bmpsan/sandbox.h"
#include "common/settings.h"

namespace bmpsan::server {

struct Config {
  std::string listen = "127.0.0.1:8080";
  bool checks_health = false;  // Query a running server, and exit.
  uint32_t workers = 1;
  uint32_t queue = 256;
  uint32_t max_connections = 1000;
  // Bytes of inputs and outputs, summed over all requests. It is enough for the
  // largest output that the default limits allow.
  uint64_t max_held = uint64_t{2} << 30;
  std::chrono::milliseconds client_timeout = std::chrono::seconds(15);

  // Its limit on the input's size is also the cap on a body.
  Options policy = {.limits = {.max_input_size = uint64_t{128} << 20}};
  sandbox::Config sandbox;
};

// The server's own group comes first. The library's options go to `policy`.
std::vector<SettingGroup> SettingsOf(Config& config, OptionReader& policy);

}  // namespace bmpsan::server

#endif  // BMPSAN_TOOLS_SERVER_CONFIG_H_

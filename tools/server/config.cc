#include "server/config.h"

#include "common/settings.h"

namespace bmpsan::server {
namespace {

SettingGroup OwnSettings(Config& config) {
  constexpr uint32_t kMaxWorkers = 1024;
  constexpr uint32_t kMaxClients = 100'000;
  return {
      "Server",
      {TextSetting("listen", "HOST:PORT", config.listen, "Where to listen")
           .WithDetails("Give [::1]:8080 for IPv6. Port 0 takes a free one, "
                        "which is printed."),
       JobsSetting("workers", config.workers, kMaxWorkers,
                   "Files that are worked on at once"),
       NumberSetting("queue", config.queue, 0, kMaxClients,
                     "Requests that may wait for a worker")
           .WithDetails(
               "They go in order of arrival, and further ones get 503."),
       NumberSetting("max-connections", config.max_connections, 1, kMaxClients,
                     "Connections that are kept open")
           .WithDetails("Each has a thread."),
       SizeSetting("max-held", config.max_held,
                   "Bytes of bodies and pictures held at once")
           .WithDetails("One request may hold three quarters of it. The "
                        "workers come on top."),
       SecondsSetting("client-timeout", config.client_timeout,
                      "Seconds that a client may idle or stall"),
       FlagSetting("check-health", config.checks_health,
                   "Ask the server at --listen, and exit")
           .WithDetails(
               "The status is 0 if its /healthz answers 200, and else 1.")}};
}

}  // namespace

std::vector<SettingGroup> SettingsOf(Config& config, OptionReader& policy) {
  std::vector<SettingGroup> groups = bmpsan::SettingsOf(policy);
  groups.insert(groups.begin(), OwnSettings(config));
  groups.push_back(bmpsan::SettingsOf(config.sandbox));
  return groups;
}

}  // namespace bmpsan::server

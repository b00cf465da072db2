#include "server/config.h"

#include "common/settings.h"

namespace bmpsan::server {
namespace {

SettingGroup OwnSettings(Config& config) {
  constexpr uint32_t kMaxWorkers = 1024;
  constexpr uint32_t kMaxClients = 100'000;
  return {
      "Server",
      {TextSetting("listen", "HOST:PORT", config.listen,
                   "Listen on this address")
           .WithDetails("Write an IPv6 address as [::1]:8080. With port 0, the "
                        "server picks a free port and prints it."),
       JobsSetting("workers", config.workers, kMaxWorkers,
                   "Work on N files at once"),
       NumberSetting("queue", config.queue, 0, kMaxClients,
                     "Let up to N requests wait for a worker")
           .WithDetails("They are served in order of arrival. Further requests "
                        "get status 503."),
       NumberSetting("max-connections", config.max_connections, 1, kMaxClients,
                     "Keep up to N connections open")
           .WithDetails("Each connection has its own thread."),
       SizeSetting("max-held", config.max_held,
                   "Hold up to N bytes of uploads and outputs in memory")
           .WithDetails("One request may use three quarters of this. Outputs "
                        "that are much larger than their upload have a smaller "
                        "share. The memory of the workers is not included."),
       SecondsSetting("client-timeout", config.client_timeout,
                      "Drop a client that is idle or stalled for S seconds"),
       FlagSetting("check-health", config.checks_health,
                   "Check the server that runs at --listen, and exit")
           .WithDetails("The exit status is 0 if its /healthz answers 200, and "
                        "1 otherwise.")}};
}

}  // namespace

std::vector<SettingGroup> SettingsOf(Config& config, OptionReader& policy) {
  std::vector<SettingGroup> groups = bmpsan::SettingsOf(policy);
  groups.insert(groups.begin(), OwnSettings(config));
  groups.push_back(bmpsan::SettingsOf(config.sandbox));
  return groups;
}

}  // namespace bmpsan::server

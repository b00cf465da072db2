#include "server/arguments.h"

#include <getopt.h>
#include <sysexits.h>

#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "bmpsan/bmpsan.h"
#include "common/cores.h"
#include "common/settings.h"
#include "server/log.h"

namespace bmpsan::server {
namespace {

constexpr uint32_t kMaxWorkers = 1024;
constexpr uint32_t kMaxClients = 100'000;

constexpr char kUsage[] =
    R"(Check and sanitize BMP files over HTTP, in a sandbox.

Usage: bmpsan-server [options]

  POST /v1/check      answers with the report
  POST /v1/sanitize   answers with the clean picture, or with the report
  GET  /healthz, /metrics
)";

SettingGroup ServerSettings(Config& config) {
  return {"Server",
          {{"listen", "HOST:PORT",
            absl::StrCat("Port 0 takes any free one [", config.listen, "]"),
            [&config](absl::string_view text) {
              config.listen = std::string{text};
              return absl::OkStatus();
            }},
           NumberSetting("workers", config.workers, 1, kMaxWorkers,
                         "Files that are worked on at once"),
           NumberSetting("queue", config.queue, 0, kMaxClients,
                         "Requests that may wait for a worker"),
           NumberSetting("max-connections", config.max_connections, 1,
                         kMaxClients, "Connections that are kept open"),
           SizeSetting("max-held", config.max_held,
                       "Bytes of bodies and pictures held at once"),
           SecondsSetting("client-timeout", config.client_timeout,
                          "Seconds that a client may stall")}};
}

std::string Help(const std::vector<SettingGroup>& groups) {
  std::string text = kUsage;
  for (const SettingGroup& group : groups) {
    absl::StrAppend(&text, "\n", group.title, ":\n");
    for (const Setting& setting : group.settings) {
      absl::StrAppendFormat(&text, "  --%-21s %s\n",
                            setting.name + " " + setting.value_name,
                            setting.help);
    }
  }
  return text;
}

absl::Status Apply(const std::vector<SettingGroup>& groups, int argc,
                   char** argv) {
  // Each option has a value of its own, so an abbreviation can be ambiguous.
  constexpr int kFirst = 256;
  std::vector<const Setting*> settings;
  std::vector<option> table;
  for (const SettingGroup& group : groups) {
    for (const Setting& setting : group.settings) {
      table.push_back(
          {setting.name.c_str(),
           setting.value_name.empty() ? optional_argument : required_argument,
           nullptr, kFirst + static_cast<int>(settings.size())});
      settings.push_back(&setting);
    }
  }
  table.push_back({});

  while (optind < argc) {
    const char* word = argv[optind];
    const int found = getopt_long(argc, argv, "+:", table.data(), nullptr);
    if (found < kFirst) {
      return absl::InvalidArgumentError(
          found == ':' ? absl::StrCat(word, " needs a value")
                       : absl::StrCat("unexpected argument '", word, "'"));
    }
    const Setting& setting = *settings[static_cast<size_t>(found - kFirst)];
    const absl::Status set = setting.set(optarg != nullptr ? optarg : "true");
    if (!set.ok()) {
      return absl::InvalidArgumentError(
          absl::StrCat("--", setting.name, ": ", set.message()));
    }
  }
  return absl::OkStatus();
}

}  // namespace

std::variant<Config, int> ParseArguments(int argc, char** argv) {
  Config config;
  config.workers = AvailableCores(kMaxWorkers);
  bool help = false;
  bool version = false;
  std::vector<SettingGroup> groups = SettingsOf(config.policy);
  groups.insert(groups.begin(), ServerSettings(config));
  groups.push_back(SettingsOf(config.sandbox));
  groups.push_back({"Other",
                    {FlagSetting("help", help, "Print this help"),
                     FlagSetting("version", version, "Print the version")}});

  if (const absl::Status status = Apply(groups, argc, argv); !status.ok()) {
    Tell(absl::StrCat(status.message(), "; try 'bmpsan-server --help'"));
    return EX_USAGE;
  }
  if (!help && !version) return config;
  absl::PrintF("%s", help ? Help(groups)
                          : absl::StrCat("bmpsan-server ", Version(), "\n"));
  return EX_OK;
}

}  // namespace bmpsan::server

#include "server/arguments.h"

#include <sysexits.h>

#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "bmpsan/bmpsan.h"
#include "common/command_line.h"
#include "common/parsers.h"
#include "server/log.h"
#include "server/settings.h"

namespace bmpsan::server {
namespace {

constexpr char kUsage[] =
    R"(Check and sanitize BMP files over HTTP, in a sandbox.

Usage: bmpsan-server [options]

  POST /v1/check      answers with the report
  POST /v1/sanitize   answers with the clean picture, or with the report
  GET  /healthz, /metrics
)";

}  // namespace

std::variant<Config, int> ParseArguments(int argc, char** argv) {
  Config config;
  OptionReader reader(config.policy, BuiltInParsers());
  bool help = false;
  bool version = false;
  std::vector<SettingGroup> groups = SettingsOf(config, reader);
  groups.push_back({"Other",
                    {HelpSetting(help),
                     FlagSetting("version", version, "Print the version")}});

  const auto operands =
      ReadCommandLine(WordsOf(argc, argv), groups, Abbreviations::kTaken);
  if (!operands.ok() || !operands->empty()) {
    Tell(absl::StrCat(operands.ok()
                          ? "unexpected argument '" + operands->front() + "'"
                          : std::string{operands.status().message()},
                      "; try 'bmpsan-server --help'"));
    return EX_USAGE;
  }
  config.policy = reader.options();
  if (!help && !version) return config;
  absl::PrintF("%s", help ? kUsage + HelpFor(groups)
                          : absl::StrCat("bmpsan-server ", Version(), "\n"));
  return EX_OK;
}

}  // namespace bmpsan::server

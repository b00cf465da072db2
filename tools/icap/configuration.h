#ifndef BMPSAN_TOOLS_ICAP_CONFIGURATION_H_
#define BMPSAN_TOOLS_ICAP_CONFIGURATION_H_

#include <string>
#include <vector>

#include "absl/status/status.h"
#include "bmpsan/sandbox.h"
#include "common/settings.h"
#include "icap/c_icap.h"
#include "icap/settings.h"

namespace bmpsan::icap {

// The lines `bmpsan.NAME VALUE` of c-icap.conf, named as the program's options.
class Configuration {
 public:
  Configuration();
  Configuration(const Configuration&) = delete;
  Configuration& operator=(const Configuration&) = delete;

  // The table through which c-icap hands over those lines.
  ci_conf_entry* directives() { return entries_.data(); }

  // Call Reset before the first line, and Finish after the last. Finish fails
  // if no worker can be started.
  void Reset();
  absl::Status Finish();

  const Settings& settings() const { return settings_; }

  // Changes with the version and with any line, so that a proxy knows when its
  // earlier answers are stale.
  std::string Tag() const;

 private:
  static int OnLine(const char* name, const char** values, void* self);
  absl::Status Apply(const Setting& setting, const char** values);

  Settings settings_;
  OptionReader reader_;
  sandbox::Config worker_;
  std::vector<Setting> known_;
  std::vector<ci_conf_entry> entries_;
  std::string lines_;
};

}  // namespace bmpsan::icap

#endif  // BMPSAN_TOOLS_ICAP_CONFIGURATION_H_

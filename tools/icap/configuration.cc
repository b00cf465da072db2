#include "icap/configuration.h"

#include <zlib.h>

#include <algorithm>
#include <cstdint>
#include <memory>
#include <utility>

#include "absl/strings/str_cat.h"
#include "bmpsan/values.h"

namespace bmpsan::icap {
namespace {

constexpr char kDefaultWorker[] = "/usr/bin/bmpsan";

// At least enough to sniff, and no more than a 32-bit size_t holds.
constexpr uint64_t kLeastBodySize = uint64_t{1} << 10;
constexpr uint64_t kMostBodySize = uint64_t{2} << 30;

std::vector<Setting> OwnSettings(Settings& settings, sandbox::Config& worker) {
  const auto set_body_size = [&settings](absl::string_view text) {
    const absl::StatusOr<uint64_t> size = ParseSize(text);
    if (!size.ok() || *size < kLeastBodySize || *size > kMostBodySize) {
      return absl::InvalidArgumentError("give a size from 1K to 2G");
    }
    settings.max_body_size = *size;
    return absl::OkStatus();
  };
  return {{"max-body-size", "N", "", set_body_size},
          TextSetting("worker", "PATH", worker.program, ""),
          FlagSetting("pass-unreadable", settings.pass_unreadable, ""),
          FlagSetting("verdict-only", settings.verdict_only, "")};
}

}  // namespace

Configuration::Configuration() : known_(OwnSettings(settings_, worker_)) {
  std::vector<SettingGroup> groups = SettingsOf(reader_);
  groups.push_back(SettingsOf(worker_));
  for (SettingGroup& group : groups) {
    for (Setting& setting : group.settings) {
      // A packed DIB has no signature to be recognised by.
      if (setting.name == "dib") continue;
      // The message's name and type would no longer fit a PNG.
      if (setting.name != "format") known_.push_back(std::move(setting));
    }
  }
  for (const Setting& setting : known_) {
    entries_.push_back({setting.name.c_str(), this, OnLine, nullptr});
  }
  entries_.emplace_back();
}

void Configuration::Reset() {
  settings_ = {};
  reader_ = OptionReader();
  worker_ = {.program = kDefaultWorker};
  lines_.clear();
}

absl::Status Configuration::Finish() {
  settings_.options = reader_.options();
  if (absl::Status valid = Validate(settings_.options); !valid.ok()) {
    return valid;
  }
  // It has workers only in the processes that c-icap forks.
  settings_.engine = std::make_shared<sandbox::Sandbox>(worker_);
  return sandbox::TryWorker(worker_, settings_.options);
}

std::string Configuration::Tag() const {
  const uLong sum =
      crc32_z(0, reinterpret_cast<const Bytef*>(lines_.data()), lines_.size());
  return absl::StrCat("-", Version(), "-", absl::Hex(sum, absl::kZeroPad8));
}

// On 0, c-icap names the line and does not start.
int Configuration::OnLine(const char* name, const char** values, void* self) {
  Configuration& configuration = *static_cast<Configuration*>(self);
  const auto setting =
      std::find_if(configuration.known_.begin(), configuration.known_.end(),
                   [name](const Setting& each) { return each.name == name; });
  const absl::Status status = configuration.Apply(*setting, values);
  if (status.ok()) return 1;
  ci_debug_printf(0, "bmpsan.%s: %s\n", name,
                  std::string(status.message()).c_str());
  return 0;
}

// SAFETY: c-icap ends `values` with a null pointer.
#pragma clang unsafe_buffer_usage begin
absl::Status Configuration::Apply(const Setting& setting, const char** values) {
  if (values[0] == nullptr || (values[1] != nullptr && !setting.repeatable)) {
    return absl::InvalidArgumentError("give one value");
  }
  for (; *values != nullptr; ++values) {
    if (absl::Status status = setting.set(*values); !status.ok()) return status;
    absl::StrAppend(&lines_, setting.name, " ", *values, "\n");
  }
  return absl::OkStatus();
}
#pragma clang unsafe_buffer_usage end

}  // namespace bmpsan::icap

#include "cli/settings.h"

#include <algorithm>
#include <utility>

#include "common/settings.h"

namespace bmpsan::cli {
namespace {

// A job holds a few descriptors, and a process may commonly have 1,024.
constexpr uint32_t kMaxJobs = 128;

std::vector<Setting> OwnSettings(Action action, Choices& choices) {
  Command& command = choices.command;
  if (action == Action::kExplain) {
    return {FlagSetting("markdown", choices.markdown, "Print a Markdown table")
                .WithDetails("Only explain takes it.")};
  }
  const Setting json =
      FlagSetting("json", choices.json, "Print one JSON object for each input");
  if (action == Action::kInspect) {
    return {json,
            FlagSetting("html", choices.html, "Print a self-contained web page")
                .WithDetails("Only inspect takes it."),
            FlagSetting("rle", command.list_rle, "List every RLE command too")
                .WithDetails("Only inspect takes it.")};
  }
  Setting jobs = JobsSetting("jobs", command.jobs, kMaxJobs,
                             "Work on N files at once, at most 128");
  jobs.letter = 'j';
  if (action == Action::kCheck) return {json, jobs};
  return {json, jobs,
          TextSetting("out-dir", "DIR", command.out_dir,
                      "Write each input under DIR")
              .WithDetails("Only sanitize takes it.")};
}

SettingGroup SandboxSettings(Choices& choices) {
  SettingGroup group = bmpsan::SettingsOf(choices.command.sandbox);
  Setting& files =
      *std::ranges::find(group.settings, "worker-files", &Setting::name);
  files.details += " That is the default with --preset upload.";
  files.set = [&choices, set = files.set](absl::string_view value) {
    choices.worker_files_given = true;
    return set(value);
  };
  group.settings.insert(
      group.settings.begin(),
      {FlagSetting("sandbox", choices.sandbox, "Parse in a confined process")
           .WithDetails(
               "That is the default with --preset upload, --decode-embedded "
               "or --apply-profile."),
       FlagSetting("no-sandbox", choices.no_sandbox, "Parse in this process")});
  return group;
}

}  // namespace

std::vector<SettingGroup> SettingsOf(std::optional<Action> action,
                                     Choices& choices) {
  std::vector<SettingGroup> groups = {
      {"Options", action ? OwnSettings(*action, choices)
                         : std::vector{FlagSetting("version", choices.version,
                                                   "Print the version")}}};
  groups[0].settings.push_back(HelpSetting(choices.help));
  if (!action || action == Action::kExplain) return groups;
  for (SettingGroup& group : bmpsan::SettingsOf(choices.reader)) {
    groups.push_back(std::move(group));
  }
  groups.push_back(SandboxSettings(choices));
  return groups;
}

}  // namespace bmpsan::cli

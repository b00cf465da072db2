#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <cstddef>
#include <filesystem>
#include <map>
#include <string>
#include <system_error>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "cli/command.h"
#include "cli/console.h"
#include "cli/in_order.h"
#include "cli/output.h"
#include "cli/posix.h"
#include "cli/task_runner.h"
#include "cli/tasks.h"

namespace bmpsan::cli {
namespace {

// How many finished reports may wait behind a slow file.
constexpr size_t kMaxWaiting = 1024;

class Totals {
 public:
  void Add(const Outcome& outcome) {
    ++(outcome.verdict ? verdicts_[*outcome.verdict] : failed_);
    ++total_;
    exit_ = std::max(exit_, outcome.exit);
  }

  Exit exit() const { return exit_; }

  // Such as "12 files: 9 valid, 3 rejected".
  std::string Summary() const {
    std::vector<std::string> parts;
    for (const auto& [verdict, count] : verdicts_) {
      parts.push_back(absl::StrCat(count, " ", Name(verdict)));
    }
    if (failed_ > 0) parts.push_back(absl::StrCat(failed_, " failed"));
    return absl::StrCat(total_, " files: ", absl::StrJoin(parts, ", "), "\n");
  }

 private:
  std::map<Verdict, size_t> verdicts_;
  size_t failed_ = 0;
  size_t total_ = 0;
  Exit exit_ = Exit::kOk;
};

Console ReportStream(const Command& command) {
  const bool out =
      command.action == Action::kCheck ||
      (command.format == Format::kJson && !IsStandardOutput(command.output));
  return out ? Console::Out() : Console::Err();
}

absl::StatusOr<UniqueFd> MakeOutDir(const std::string& path) {
  std::error_code error;
  std::filesystem::create_directories(path, error);
  if (error) {
    return absl::UnavailableError(
        absl::StrCat("cannot make the folder ", path, ": ", error.message()));
  }
  UniqueFd folder(open(path.c_str(), O_PATH | O_DIRECTORY | O_CLOEXEC));
  if (!folder.valid()) return SystemError("cannot open", path);
  return folder;
}

Exit RunTasks(const Command& command, const std::vector<Task>& tasks,
              int out_dir) {
  Console reports = ReportStream(command);
  Console errors = Console::Err();
  // `sanitize` succeeds if it writes its files, even if its text is lost.
  const bool reports_matter =
      command.action == Action::kCheck || command.format == Format::kJson;
  const TaskRunner runner(command, out_dir, reports.colour());
  Totals totals;
  Progress progress(tasks.size());
  RunInOrder<Outcome>(
      tasks.size(), command.jobs, kMaxWaiting,
      [&](size_t index) { return runner.Run(tasks[index]); },
      [&](const Outcome& outcome) {
        if (reports.interactive() || !outcome.error.empty()) progress.Hide();
        errors.Print(outcome.error);
        reports.Print(outcome.report);
        totals.Add(outcome);
        progress.Advance();
        return !(reports_matter && reports.failed());
      });
  progress.Hide();
  if (reports_matter && reports.failed()) return reports.Finish(totals.exit());
  if (tasks.size() > 1 && command.format == Format::kText) {
    errors.Print(totals.Summary());
  }
  return totals.exit();
}

}  // namespace

Exit RunBatch(const Command& command) {
  const std::vector<Task> tasks = ListTasks(command);
  if (tasks.empty()) {
    PrintError("found no BMP files");
    return Exit::kOk;
  }
  if (command.out_dir.empty()) return RunTasks(command, tasks, -1);

  const absl::Status clash = CheckDestinations(tasks, command.out_dir);
  if (!clash.ok()) {
    PrintError(absl::StrCat(clash.message(), "; nothing was written"));
    return Exit::kUsage;
  }
  const absl::StatusOr<UniqueFd> out_dir = MakeOutDir(command.out_dir);
  if (!out_dir.ok()) {
    PrintError(out_dir.status().message());
    return Exit::kIo;
  }
  return RunTasks(command, tasks, out_dir->get());
}

}  // namespace bmpsan::cli

// The commands `check` and `sanitize`.

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <cstddef>
#include <filesystem>
#include <map>
#include <memory>
#include <new>
#include <optional>
#include <string>
#include <system_error>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "bmpsan/json.h"
#include "bmpsan/text.h"
#include "cli/command.h"
#include "cli/console.h"
#include "cli/engine.h"
#include "cli/in_order.h"
#include "cli/input.h"
#include "cli/job_limit.h"
#include "cli/output.h"
#include "cli/posix.h"
#include "cli/tasks.h"

namespace bmpsan::cli {
namespace {

// One input's result, ready to be printed and counted.
struct Outcome {
  std::optional<Verdict> verdict;  // Absent after a failure.
  Exit exit = Exit::kOk;
  std::string report;
  std::string error;
};

// Takes one input from its path to its outcome. Safe to share between threads.
class TaskRunner {
 public:
  // `out_dir` is the open folder of --out-dir, if the command has one.
  TaskRunner(const Command& command, int out_dir, bool colour)
      : command_(command),
        engine_(MakeEngine(command)),
        out_dir_(out_dir),
        colour_(colour) {}

  Outcome Run(const Task& task) const;

 private:
  absl::StatusOr<Report> Process(const Task& task) const;
  std::string WrittenTo(const Task& task) const;
  Outcome FromReport(const Task& task, const Report& report) const;
  Outcome FromFailure(const Task& task, const absl::Status& failure) const;

  const Command& command_;
  const std::unique_ptr<Engine> engine_;
  const int out_dir_;
  const bool colour_;
};

Outcome TaskRunner::Run(const Task& task) const {
  try {
    const absl::StatusOr<Report> report = Process(task);
    return report.ok() ? FromReport(task, *report)
                       : FromFailure(task, report.status());
  } catch (const std::bad_alloc&) {
    return FromFailure(task, absl::InternalError("out of memory"));
  }
}

absl::StatusOr<Report> TaskRunner::Process(const Task& task) const {
  if (!task.status.ok()) return task.status;
  const absl::StatusOr<UniqueFd> input =
      OpenInput(task.path, task.origin, command_.options.limits.max_input_size);
  if (!input.ok()) return input.status();
  const absl::StatusOr<FileSource> source =
      FileSource::FromDescriptor(input->get());
  if (!source.ok()) return source.status();
  if (command_.action == Action::kCheck) {
    return engine_->Check(*source, command_.options);
  }

  absl::StatusOr<Output> output =
      command_.out_dir.empty()
          ? Output::Named(command_.output, input->get())
          : Output::InFolder(out_dir_, command_.out_dir, task.relative);
  if (!output.ok()) return output.status();
  FileSink sink(output->fd(), output->kind());
  absl::StatusOr<Report> report =
      engine_->Sanitize(*source, sink, command_.options);
  if (report.ok() && report->accepted()) {
    if (absl::Status status = output->Commit(); !status.ok()) return status;
  }
  return report;
}

std::string TaskRunner::WrittenTo(const Task& task) const {
  if (command_.output == kStandardStream) return "";
  if (command_.out_dir.empty()) return command_.output;
  return JoinPath(command_.out_dir, task.relative);
}

Outcome TaskRunner::FromReport(const Task& task, const Report& report) const {
  Outcome outcome;
  outcome.verdict = report.verdict;
  const bool written =
      command_.action == Action::kSanitize && report.accepted();
  outcome.exit = written ? Exit::kOk : ExitFor(report.verdict);
  outcome.report = command_.format == Format::kJson
                       ? ToJson(report, task.path) + "\n"
                       : ToText(report, task.path, {colour_, WrittenTo(task)});
  return outcome;
}

Outcome TaskRunner::FromFailure(const Task& task,
                                const absl::Status& failure) const {
  Outcome outcome;
  outcome.exit = ExitFor(failure);
  if (command_.format == Format::kJson) {
    outcome.report = ToJson(failure, task.path) + "\n";
  }
  // If the JSON goes to standard error, no other text may be mixed into it.
  if (outcome.report.empty() || !IsStandardOutput(command_.output)) {
    outcome.error = ErrorLine(absl::StrCat(task.path, ": ", failure.message()));
  }
  return outcome;
}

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
  const size_t jobs = JobsWithinLimits(
      std::min<size_t>(command.jobs, tasks.size()), command.sandboxed);
  RunInOrder<Outcome>(
      tasks.size(), jobs, kMaxWaiting,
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

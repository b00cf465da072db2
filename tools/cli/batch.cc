// The commands `check` and `sanitize`.

#include <algorithm>
#include <cstddef>
#include <memory>
#include <mutex>
#include <new>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "bmpsan/json.h"
#include "bmpsan/text.h"
#include "cli/aliases.h"
#include "cli/backup.h"
#include "cli/command.h"
#include "cli/console.h"
#include "cli/engine.h"
#include "cli/files.h"
#include "cli/in_order.h"
#include "cli/in_place.h"
#include "cli/input.h"
#include "cli/job_limit.h"
#include "cli/output.h"
#include "cli/summary.h"
#include "cli/tasks.h"

namespace bmpsan::cli {
namespace {

// One input's result, ready to be printed and counted.
struct Outcome {
  std::optional<Report> report;  // Absent after a failure.
  Exit exit = Exit::kOk;
  std::string text;
  std::string error;
};

// The open folders of --out-dir and --backup-dir, if the command has them.
struct Folders {
  UniqueFd out;
  std::optional<BackupFolder> backups;
};

// Takes one input from its path to its outcome. Safe to share between threads.
class TaskRunner {
 public:
  TaskRunner(const Command& command, const Folders& folders, bool colour)
      : command_(command),
        selector_(MakeSelector(command)),
        folders_(folders),
        colour_(colour) {}

  Outcome Run(const Task& task) const;

 private:
  Outcome Check(const Task& task) const;
  Outcome Sanitize(const Task& task) const;
  absl::StatusOr<UniqueFd> Open(const Task& task) const;
  absl::Status Commit(const Task& task, Output& output, const Seen& seen,
                      int input, const Report& report) const;
  std::string Destination(const Task& task) const;
  Outcome FromReport(const Task& task, const absl::StatusOr<Report>& report,
                     absl::string_view written_to = "") const;
  Outcome FromFailure(const Task& task, const absl::Status& failure) const;

  const Command& command_;
  mutable sandbox::Selector selector_;
  const Folders& folders_;
  const bool colour_;
  mutable Aliases aliases_;
};

Outcome TaskRunner::Run(const Task& task) const {
  if (!task.status.ok()) return FromFailure(task, task.status);
  try {
    return command_.action == Action::kCheck ? Check(task) : Sanitize(task);
  } catch (const std::bad_alloc&) {
    return FromFailure(task, absl::InternalError("out of memory"));
  }
}

absl::StatusOr<UniqueFd> TaskRunner::Open(const Task& task) const {
  return OpenInput(task.path, task.origin,
                   command_.options.limits.max_input_size);
}

Outcome TaskRunner::Check(const Task& task) const {
  const absl::StatusOr<UniqueFd> input = Open(task);
  if (!input.ok()) return FromFailure(task, input.status());
  const absl::StatusOr<FileSource> source =
      FileSource::FromDescriptor(input->get());
  if (!source.ok()) return FromFailure(task, source.status());
  return FromReport(task, selector_.Select().Check(*source, command_.options));
}

Outcome TaskRunner::Sanitize(const Task& task) const {
  const std::string destination = Destination(task);
  const std::unique_lock turn = aliases_.WaitForTurn(destination);
  Seen seen = {.input = {}, .destination = InfoAt(destination)};
  const absl::StatusOr<UniqueFd> input = Open(task);
  if (!input.ok()) return FromFailure(task, input.status());
  const std::optional<FileInfo> info = InfoOf(input->get());
  if (!info) return FromFailure(task, SystemError("cannot read"));
  seen.input = *info;
  seen.input.accessed = task.accessed.value_or(info->accessed);
  if (command_.keep_times) KeepAccessTime(input->get());

  const absl::StatusOr<FileSource> source =
      FileSource::FromDescriptor(input->get());
  if (!source.ok()) return FromFailure(task, source.status());
  absl::StatusOr<Output> output =
      command_.out_dir.empty()
          ? Output::Named(command_.output, seen)
          : Output::InFolder(folders_.out.get(), command_.out_dir,
                             task.relative, seen);
  if (!output.ok()) return FromFailure(task, output.status());
  FileSink sink(output->fd(), output->kind());
  const absl::StatusOr<Report> report =
      selector_.Select().Sanitize(*source, sink, command_.options);
  if (!report.ok() || !report->accepted() || output->IsUnchangedInput()) {
    return FromReport(task, report);
  }
  const absl::Status status =
      Commit(task, *output, seen, input->get(), *report);
  if (!status.ok()) return FromFailure(task, status);
  return FromReport(task, report,
                    destination == kStandardStream ? "" : destination);
}

absl::Status TaskRunner::Commit(const Task& task, Output& output,
                                const Seen& seen, int input,
                                const Report& report) const {
  const BackupFolder* backups = folders_.backups ? &*folders_.backups : nullptr;
  const bool is_png = command_.options.format == OutputFormat::kPng;
  absl::Status status;
  if (!output.ReplacesInput()) {
    if (is_png && seen.destination && backups == nullptr &&
        !command_.out_dir.empty()) {
      status = CheckNeighbourIsKept(task.path, Destination(task), output.fd());
    }
    if (status.ok()) status = aliases_.AddOutput(output.fd(), seen.destination);
  } else if (backups == nullptr && (is_png || !command_.options.member)) {
    status = CheckNothingIsLost(input, output.fd(), report);
  }
  return status.ok() ? output.Commit(command_.keep_times, backups) : status;
}

std::string TaskRunner::Destination(const Task& task) const {
  if (command_.out_dir.empty()) return command_.output;
  return JoinPath(command_.out_dir, task.relative);
}

Outcome TaskRunner::FromReport(const Task& task,
                               const absl::StatusOr<Report>& report,
                               absl::string_view written_to) const {
  if (!report.ok()) return FromFailure(task, report.status());
  Outcome outcome;
  outcome.report = *report;
  const bool cleaned =
      command_.action == Action::kSanitize && report->accepted();
  outcome.exit = cleaned ? Exit::kOk : ExitFor(report->verdict);
  if (command_.quiet && report->verdict == Verdict::kValid) return outcome;
  outcome.text = command_.format == Format::kJson
                     ? ToJson(*report, task.path) + "\n"
                     : ToText(*report, task.path, {colour_, written_to});
  return outcome;
}

Outcome TaskRunner::FromFailure(const Task& task,
                                const absl::Status& failure) const {
  Outcome outcome;
  outcome.exit = ExitFor(failure);
  if (command_.format == Format::kJson) {
    outcome.text = ToJson(failure, task.path) + "\n";
  }
  // If the JSON goes to standard error, no other text may be mixed into it.
  if (outcome.text.empty() || !IsStandardOutput(command_.output)) {
    outcome.error = ErrorLine(absl::StrCat(task.path, ": ", failure.message()));
  }
  return outcome;
}

// How many finished reports may wait behind a slow file.
constexpr size_t kMaxWaiting = 1024;

Console ReportStream(const Command& command) {
  const bool out =
      command.action == Action::kCheck ||
      (command.format == Format::kJson && !IsStandardOutput(command.output));
  return out ? Console::Out() : Console::Err();
}

absl::StatusOr<Folders> OpenFolders(const Command& command) {
  const std::string& path = command.out_dir;
  if (!MakeFolders(path)) return SystemError("cannot make the folder", path);
  Folders folders;
  folders.out = OpenFolder(path);
  if (!folders.out.valid()) return SystemError("cannot open", path);
  if (command.backup_dir.empty()) return folders;
  auto backups = BackupFolder::Open(command.backup_dir, path);
  if (!backups.ok()) return backups.status();
  folders.backups = *std::move(backups);
  return folders;
}

Exit RunTasks(const Command& command, const std::vector<Task>& tasks,
              const Folders& folders) {
  Console reports = ReportStream(command);
  Console errors = Console::Err();
  // `sanitize` succeeds if it writes its files, even if its text is lost.
  const bool reports_matter =
      command.action == Action::kCheck || command.format == Format::kJson;
  const TaskRunner runner(command, folders, reports.colour());
  Summary summary;
  Exit highest = Exit::kOk;
  Progress progress(tasks.size());
  const size_t jobs = JobsWithinLimits(
      std::min<size_t>(command.jobs, tasks.size()), command.options.sandboxing);
  RunInOrder<Outcome>(
      tasks.size(), jobs, kMaxWaiting,
      [&](size_t index) { return runner.Run(tasks[index]); },
      [&](const Outcome& outcome) {
        if ((reports.interactive() && !outcome.text.empty()) ||
            !outcome.error.empty()) {
          progress.Hide();
        }
        errors.Print(outcome.error);
        reports.Print(outcome.text);
        summary.Add(outcome.report);
        highest = std::max(highest, outcome.exit);
        progress.Advance();
        return !(reports_matter && reports.failed());
      });
  progress.Hide();
  if (reports_matter && reports.failed()) return reports.Finish(highest);
  if (tasks.size() > 1) errors.Print(summary.Text(command.action));
  return highest;
}

}  // namespace

Exit RunBatch(const Command& command) {
  const std::vector<Task> tasks = ListTasks(command);
  if (tasks.empty()) {
    if (!command.quiet) PrintError("found no BMP files");
    return Exit::kOk;
  }
  if (command.out_dir.empty()) return RunTasks(command, tasks, Folders());

  const absl::Status clash = CheckDestinations(tasks, command);
  if (!clash.ok()) {
    PrintError(absl::StrCat(clash.message(), "; nothing was written"));
    return Exit::kUsage;
  }
  const absl::StatusOr<Folders> folders = OpenFolders(command);
  if (!folders.ok()) {
    PrintError(folders.status().message());
    return Exit::kIo;
  }
  return RunTasks(command, tasks, *folders);
}

}  // namespace bmpsan::cli

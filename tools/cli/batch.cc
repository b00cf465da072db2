#include "cli/batch.h"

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
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "bmpsan/json.h"
#include "bmpsan/text.h"
#include "cli/console.h"
#include "cli/engine.h"
#include "cli/in_order.h"
#include "cli/input.h"
#include "cli/output.h"
#include "cli/plan.h"
#include "cli/progress.h"

namespace bmpsan::cli {
namespace {

// How many finished reports may wait behind a slow file.
constexpr size_t kMaxWaiting = 1024;

// What is left to do for one input after the work: print and count.
struct Outcome {
  std::optional<Verdict> verdict;  // Absent after a failure.
  Exit exit = Exit::kOk;
  std::string report;
  std::string error;
};

// Takes one input from its path to its outcome. Safe to share between threads.
class Worker {
 public:
  Worker(const Command& command, int out_dir, bool colour)
      : command_(command),
        engine_(MakeEngine(command)),
        out_dir_(out_dir),
        colour_(colour) {}

  Outcome Run(const Task& task) const {
    try {
      const absl::StatusOr<Report> report = Process(task);
      return report.ok() ? Judged(task, *report)
                         : Failed(task, report.status());
    } catch (const std::bad_alloc&) {
      return Failed(task, absl::InternalError("out of memory"));
    }
  }

 private:
  absl::StatusOr<Report> Process(const Task& task) const {
    if (!task.status.ok()) return task.status;
    const absl::StatusOr<UniqueFd> input = OpenInput(
        task.path, task.origin, command_.options.limits.max_input_size);
    if (!input.ok()) return input.status();
    const absl::StatusOr<FileSource> source =
        FileSource::FromDescriptor(input->get());
    if (!source.ok()) return source.status();
    if (command_.action == Action::kCheck) return engine_->Check(*source);

    absl::StatusOr<Output> output =
        command_.out_dir.empty()
            ? Output::Named(command_.output, input->get())
            : Output::Below(out_dir_, command_.out_dir, task.relative);
    if (!output.ok()) return output.status();
    FileSink sink(output->fd(), output->kind());
    absl::StatusOr<Report> report = engine_->Sanitize(*source, sink);
    if (report.ok() && report->accepted()) {
      if (absl::Status status = output->Commit(); !status.ok()) return status;
    }
    return report;
  }

  std::string WrittenTo(const Task& task) const {
    if (command_.output == kStandardStream) return "";
    if (command_.out_dir.empty()) return command_.output;
    return JoinPath(command_.out_dir, task.relative);
  }

  Outcome Judged(const Task& task, const Report& report) const {
    Outcome outcome;
    outcome.verdict = report.verdict;
    const bool written =
        command_.action == Action::kSanitize && report.accepted();
    outcome.exit = written ? Exit::kOk : ExitFor(report.verdict);
    outcome.report =
        command_.format == Format::kJson
            ? ToJson(report, task.path) + "\n"
            : ToText(report, task.path, {colour_, WrittenTo(task)});
    return outcome;
  }

  Outcome Failed(const Task& task, const absl::Status& failure) const {
    Outcome outcome;
    outcome.exit = ExitFor(failure);
    if (command_.format == Format::kJson) {
      outcome.report = ToJson(failure, task.path) + "\n";
    }
    // JSON on standard error is to stay pure, and has the message anyway.
    if (outcome.report.empty() || !IsStandardOutput(command_.output)) {
      outcome.error =
          ErrorLine(absl::StrCat(task.path, ": ", failure.message()));
    }
    return outcome;
  }

  const Command& command_;
  const std::unique_ptr<Engine> engine_;
  const int out_dir_;
  const bool colour_;
};

class Tally {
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
  // A sanitizer's product is its files; the lines for people are a courtesy.
  const bool reports_matter =
      command.action == Action::kCheck || command.format == Format::kJson;
  const Worker worker(command, out_dir, reports.colour());
  Tally tally;
  Progress progress(tasks.size());
  RunInOrder<Outcome>(
      tasks.size(), command.jobs, kMaxWaiting,
      [&](size_t index) { return worker.Run(tasks[index]); },
      [&](const Outcome& outcome) {
        if (reports.interactive() || !outcome.error.empty()) progress.Hide();
        errors.Print(outcome.error);
        reports.Print(outcome.report);
        tally.Add(outcome);
        progress.Advance();
        return !(reports_matter && reports.failed());
      });
  progress.Hide();
  if (reports_matter && reports.failed()) return reports.Finish(tally.exit());
  if (tasks.size() > 1 && command.format == Format::kText) {
    errors.Print(tally.Summary());
  }
  return tally.exit();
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

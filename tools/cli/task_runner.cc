#include "cli/task_runner.h"

#include <new>

#include "absl/strings/str_cat.h"
#include "bmpsan/json.h"
#include "bmpsan/text.h"
#include "cli/console.h"
#include "cli/input.h"
#include "cli/output.h"
#include "cli/posix.h"

namespace bmpsan::cli {

Outcome TaskRunner::Run(const Task& task) const {
  try {
    const absl::StatusOr<Report> report = Process(task);
    return report.ok() ? Judged(task, *report) : Failed(task, report.status());
  } catch (const std::bad_alloc&) {
    return Failed(task, absl::InternalError("out of memory"));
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

Outcome TaskRunner::Judged(const Task& task, const Report& report) const {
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

Outcome TaskRunner::Failed(const Task& task,
                           const absl::Status& failure) const {
  Outcome outcome;
  outcome.exit = ExitFor(failure);
  if (command_.format == Format::kJson) {
    outcome.report = ToJson(failure, task.path) + "\n";
  }
  // JSON on standard error is to stay pure, and has the message anyway.
  if (outcome.report.empty() || !IsStandardOutput(command_.output)) {
    outcome.error = ErrorLine(absl::StrCat(task.path, ": ", failure.message()));
  }
  return outcome;
}

}  // namespace bmpsan::cli

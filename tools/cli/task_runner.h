#ifndef BMPSAN_TOOLS_CLI_TASK_RUNNER_H_
#define BMPSAN_TOOLS_CLI_TASK_RUNNER_H_

#include <memory>
#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "cli/command.h"
#include "cli/engine.h"
#include "cli/tasks.h"

namespace bmpsan::cli {

// What is left to do for one input after the work: print and count.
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
  Outcome Judged(const Task& task, const Report& report) const;
  Outcome Failed(const Task& task, const absl::Status& failure) const;

  const Command& command_;
  const std::unique_ptr<Engine> engine_;
  const int out_dir_;
  const bool colour_;
};

}  // namespace bmpsan::cli

#endif  // BMPSAN_TOOLS_CLI_TASK_RUNNER_H_

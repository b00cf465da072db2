// The one place where the program hands a file's bytes to the library, in this
// process or in the sandbox. No path is known here.

#ifndef BMPSAN_TOOLS_CLI_ENGINE_H_
#define BMPSAN_TOOLS_CLI_ENGINE_H_

#include <memory>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "bmpsan/inspect.h"
#include "bmpsan/io.h"
#include "bmpsan/report.h"
#include "cli/command.h"

namespace bmpsan::cli {

// The library's calls, under the command's options. Safe to share between
// threads.
class Engine {
 public:
  virtual ~Engine() = default;

  virtual absl::StatusOr<Report> Check(const Source& source) = 0;
  virtual absl::StatusOr<Report> Sanitize(const Source& source, Sink& sink) = 0;
  virtual absl::StatusOr<Inspection> Inspect(const Source& source) = 0;
  virtual absl::Status ListRleCommands(
      const Source& source,
      absl::FunctionRef<void(const RleCommand&)> visit) = 0;
};

std::unique_ptr<Engine> MakeEngine(const Command& command);

}  // namespace bmpsan::cli

#endif  // BMPSAN_TOOLS_CLI_ENGINE_H_

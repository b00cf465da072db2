#include <exception>
#include <span>
#include <variant>

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "bmpsan/codecs.h"
#include "cli/arguments.h"
#include "cli/command.h"
#include "cli/console.h"
#include "cli/files.h"

namespace bmpsan::cli {
namespace {

Exit Run(std::span<char*> words) {
  if (const absl::Status status = PrepareProcess(); !status.ok()) {
    PrintError(status.message());
    return Exit::kIo;
  }
  const std::variant<Command, Exit> parsed = ParseArguments(words);
  if (const Exit* exit = std::get_if<Exit>(&parsed)) return *exit;

  const auto& command = std::get<Command>(parsed);
  if (command.action == Action::kExplain) return RunExplain(command);
  if (command.action == Action::kInspect) return RunInspect(command);
  return RunBatch(command);
}

}  // namespace
}  // namespace bmpsan::cli

int main(int argc, char** argv) {
  namespace cli = bmpsan::cli;
#ifdef BMPSAN_HAVE_SANDBOX
  bmpsan::sandbox::ServeIfWorker(argc, argv, bmpsan::BuiltInParsers());
#endif
  try {
    return static_cast<int>(cli::Run(cli::Arguments(argc, argv)));
  } catch (const std::exception& error) {
    cli::PrintError(absl::StrCat("internal fault: ", error.what()));
    return static_cast<int>(cli::Exit::kInternal);
  }
}

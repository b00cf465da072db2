// Where a call runs: in this process, or in a sandbox with an installed worker.

#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "bmpsan/sandbox.h"
#include "sandbox/launch.h"

namespace bmpsan::sandbox {
namespace {

// The first installed program that works. Otherwise the failure of the first
// that was tried, or kNotFound if none is installed.
absl::StatusOr<std::string> SearchForWorker(const Options& options,
                                            absl::string_view first_folder) {
  absl::Status failure;
  for (const std::string& program : InstalledPrograms(first_folder)) {
    const absl::Status status = TryWorker({.program = program}, options);
    if (status.ok()) return program;
    failure.Update(
        absl::InternalError(absl::StrCat(program, ": ", status.message())));
  }
  return failure.ok() ? absl::NotFoundError("none is installed") : failure;
}

}  // namespace

absl::StatusOr<Report> Engine::Check(const Source& source,
                                     const Options& options) {
  return bmpsan::Check(source, options);
}

absl::StatusOr<Report> Engine::Sanitize(const Source& source, Sink& sink,
                                        const Options& options) {
  return bmpsan::Sanitize(source, sink, options);
}

absl::StatusOr<Decoded> Engine::Decode(const Source& source,
                                       const Options& options) {
  return bmpsan::Decode(source, options);
}

absl::StatusOr<Inspection> Engine::Inspect(const Source& source,
                                           const Options& options) {
  return bmpsan::Inspect(source, options);
}

absl::Status Engine::ListRleCommands(
    const Source& source, const Options& options,
    absl::FunctionRef<void(const RleCommand&)> visit) {
  return bmpsan::ListRleCommands(source, options, visit);
}

Selector::~Selector() {
  for (const std::atomic<Sandbox*>& sandbox : sandboxes_) delete sandbox.load();
}

bool Selector::DefaultsToSandbox(const OptionReader& reader) {
  return reader.WasGiven("preset") ||
         reader.options().embedded_decoder != nullptr ||
         reader.options().profile_converter != nullptr;
}

absl::StatusOr<Selector::Choice> Selector::Select(const OptionReader& reader,
                                                  std::optional<bool> wanted) {
  if (!wanted.value_or(DefaultsToSandbox(reader))) return Choice{&in_process_};
  const Options& options = reader.options();
  std::atomic<Sandbox*>& kept =
      sandboxes_.at((options.embedded_decoder != nullptr ? 1U : 0U) +
                    (options.profile_converter != nullptr ? 2U : 0U));
  if (Sandbox* sandbox = kept.load()) return Choice{sandbox, true};

  const absl::StatusOr<std::string> program =
      worker_.empty() ? SearchForWorker(options, first_folder_) : worker_;
  if (program.ok()) {
    auto started =
        std::make_unique<Sandbox>(Config{.program = *program, .max_calls = 1});
    Sandbox* earlier = nullptr;  // Another thread may have been faster.
    const bool is_first = kept.compare_exchange_strong(earlier, started.get());
    return Choice{is_first ? started.release() : earlier, true};
  }
  if (wanted.has_value()) {
    return absl::InternalError(absl::StrCat(
        "the sandbox needs the program bmpsan of this release, on PATH: ",
        program.status().message()));
  }
  if (absl::IsNotFound(program.status())) return Choice{&in_process_};
  return Choice{&in_process_, false, program.status()};
}

}  // namespace bmpsan::sandbox

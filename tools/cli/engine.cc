#include "cli/engine.h"

#include <filesystem>
#include <system_error>

#include "bmpsan/bmpsan.h"
#include "bmpsan/sandbox.h"

namespace bmpsan::cli {
namespace {

struct InProcess {
  static constexpr auto& Check = bmpsan::Check;
  static constexpr auto& Sanitize = bmpsan::Sanitize;
  static constexpr auto& Inspect = bmpsan::Inspect;
  static constexpr auto& ListRleCommands = bmpsan::ListRleCommands;
};

template <typename Library>
class EngineOf final : public Engine {
 public:
  explicit EngineOf(const Options& options, const auto&... arguments)
      : options_(options), library_(arguments...) {}

  absl::StatusOr<Report> Check(const Source& source) override {
    return library_.Check(source, options_);
  }
  absl::StatusOr<Report> Sanitize(const Source& source, Sink& sink) override {
    return library_.Sanitize(source, sink, options_);
  }
  absl::StatusOr<Inspection> Inspect(const Source& source) override {
    return library_.Inspect(source, options_);
  }
  absl::Status ListRleCommands(
      const Source& source,
      absl::FunctionRef<void(const RleCommand&)> visit) override {
    return library_.ListRleCommands(source, options_, visit);
  }

 private:
  const Options options_;
  Library library_;
};

}  // namespace

std::unique_ptr<Engine> MakeEngine(const Command& command) {
#ifdef BMPSAN_HAVE_SANDBOX
  if (command.sandboxed) {
    sandbox::Config config = command.sandbox;
    std::error_code ignored;
    config.keep_spare =
        command.inputs.size() > 1 ||
        std::filesystem::is_directory(command.inputs[0], ignored);
    return std::make_unique<EngineOf<sandbox::Sandbox>>(command.options,
                                                        config);
  }
#endif
  return std::make_unique<EngineOf<InProcess>>(command.options);
}

}  // namespace bmpsan::cli

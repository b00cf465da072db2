// Where a call runs: in this process, or in a sandbox with an installed worker.

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "bmpsan/extensions.h"
#include "bmpsan/sandbox.h"
#include "options/parsers.h"
#include "sandbox/launch.h"

namespace bmpsan::sandbox {
namespace {

#ifdef __linux__
constexpr bool kSystemHasSandbox = true;
#else
constexpr bool kSystemHasSandbox = false;
#endif

bool ConfinesEveryFile(const Options& options) {
  return options.sandboxing == Sandboxing::kAlways ||
         (options.sandboxing == Sandboxing::kIfSupported && kSystemHasSandbox);
}

// Stands in for the third-party parsers, and parses nothing. Until one of them
// is called, a call here goes just as it would in a worker. So a file that
// never trips this needs no worker, and its result is the same without one.
class Tripwire final : public EmbeddedDecoder, public ProfileConverter {
 public:
  absl::StatusOr<EmbeddedPicture> DecodePicture(
      Compression /*format*/, absl::Span<const uint8_t> /*stream*/,
      uint32_t /*width*/, uint32_t /*height*/) const override {
    return Trip();
  }
  absl::StatusOr<std::unique_ptr<ColourTransform>> Open(
      absl::Span<const uint8_t> /*profile*/) const override {
    return Trip();
  }

  Parsers parsers() const { return {this, this}; }

  bool tripped() const { return !status_.ok(); }

  // `source`, whose call is cancelled once this is tripped.
  CancellableSource Watch(const Source& source) const {
    return {source, [this] { return status_; }};
  }

 private:
  absl::Status Trip() const {
    status_ = absl::CancelledError("the file needs a third-party parser");
    return status_;
  }

  mutable absl::Status status_;
};

// The first installed program that works. Otherwise the failure of the first
// that was tried, or kNotFound if none is installed.
absl::StatusOr<std::string> SearchForWorker(Config config,
                                            absl::string_view first_folder) {
  absl::Status failure;
  for (const std::string& program : InstalledPrograms(first_folder)) {
    config.program = program;
    const absl::Status status = TryWorker(config);
    if (status.ok()) return program;
    failure.Update(
        absl::InternalError(absl::StrCat(program, ": ", status.message())));
  }
  if (!failure.ok()) return failure;
  return absl::NotFoundError(
      kSystemHasSandbox ? "it needs the program bmpsan of this release, on PATH"
                        : "it needs Linux");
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

// `call` takes an engine, a source and options.
template <typename Result, typename Function>
Result Selector::Choice::Run(const Source& source, const Options& options,
                             Function call) {
  sandboxed_ = false;
  Engine in_process;
  if (options.sandboxing == Sandboxing::kNever) {
    return call(in_process, source,
                WithAskedParsers(options, selector_.parsers_));
  }
  if (!ConfinesEveryFile(options)) {
    // Tripping it cancels the call, before that has touched its sink.
    const Tripwire tripwire;
    Result result = call(in_process, tripwire.Watch(source),
                         WithConfinedParsers(options, tripwire.parsers()));
    if (!tripwire.tripped()) return result;
  }

  const absl::StatusOr<Sandbox*> sandbox = selector_.FindSandbox();
  if (sandbox.ok()) {
    sandboxed_ = true;
    return call(**sandbox, source, options);
  }
  if (!absl::IsNotFound(sandbox.status())) return sandbox.status();
  if (ConfinesEveryFile(options) || AsksForDecoder(options) ||
      AsksForConverter(options)) {
    return CannotStart(selector_.config_, sandbox.status().message());
  }
  // With no parser at all, the library refuses the file and says why.
  return call(in_process, source, WithConfinedParsers(options, {}));
}

absl::StatusOr<Report> Selector::Choice::Check(const Source& source,
                                               const Options& options) {
  return Run<absl::StatusOr<Report>>(source, options,
                                     std::mem_fn(&Engine::Check));
}

absl::StatusOr<Report> Selector::Choice::Sanitize(const Source& source,
                                                  Sink& sink,
                                                  const Options& options) {
  return Run<absl::StatusOr<Report>>(
      source, options,
      [&](Engine& engine, const Source& input, const Options& chosen) {
        return engine.Sanitize(input, sink, chosen);
      });
}

absl::StatusOr<Decoded> Selector::Choice::Decode(const Source& source,
                                                 const Options& options) {
  return Run<absl::StatusOr<Decoded>>(source, options,
                                      std::mem_fn(&Engine::Decode));
}

absl::StatusOr<Inspection> Selector::Choice::Inspect(const Source& source,
                                                     const Options& options) {
  return Run<absl::StatusOr<Inspection>>(source, options,
                                         std::mem_fn(&Engine::Inspect));
}

absl::Status Selector::Choice::ListRleCommands(
    const Source& source, const Options& options,
    absl::FunctionRef<void(const RleCommand&)> visit) {
  return Run<absl::Status>(
      source, options,
      [&](Engine& engine, const Source& input, const Options& chosen) {
        return engine.ListRleCommands(input, chosen, visit);
      });
}

Selector::~Selector() { delete sandbox_.load(); }

absl::StatusOr<Headers> Selector::Probe(const Source& source,
                                        const Options& options) {
  const Tripwire never_called;
  return bmpsan::Probe(
      source, options.sandboxing == Sandboxing::kNever
                  ? WithAskedParsers(options, never_called.parsers())
                  : WithConfinedParsers(options, never_called.parsers()));
}

absl::StatusOr<Sandbox*> Selector::FindSandbox() {
  if (Sandbox* sandbox = sandbox_.load()) return sandbox;
  Config config = config_;
  if (config.program.empty()) {
    const absl::StatusOr<std::string> found =
        SearchForWorker(config, first_folder_);
    if (!found.ok()) return found.status();
    config.program = *found;
  }
  auto made = std::make_unique<Sandbox>(config);
  Sandbox* earlier = nullptr;  // Another thread may have been faster.
  return sandbox_.compare_exchange_strong(earlier, made.get()) ? made.release()
                                                               : earlier;
}

}  // namespace bmpsan::sandbox

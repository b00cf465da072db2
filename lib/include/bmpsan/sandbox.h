// The library's calls, run in worker processes that can do nothing but compute.
//
//   bmpsan::sandbox::ServeIfWorker(argc, argv);  // First in main.
//   bmpsan::sandbox::Sandbox sandbox;
//   absl::StatusOr<bmpsan::Report> report = sandbox.Sanitize(source, sink);
//
// The source and the sink stay in the caller's process. A worker holds one
// socket and a little shared memory, and all that it sends is checked; see
// docs/sandbox.md. Linking bmpsan::sandbox defines BMPSAN_HAVE_SANDBOX.

#ifndef BMPSAN_SANDBOX_H_
#define BMPSAN_SANDBOX_H_

#include <array>
#include <atomic>
#include <chrono>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "bmpsan/bmpsan.h"
#include "bmpsan/inspect.h"
#include "bmpsan/option_table.h"

namespace bmpsan::sandbox {

struct Config {
  // A program whose main calls ServeIfWorker, such as bmpsan, of this release.
  // The default is this program, even where there is no /proc.
  std::string program = "/proc/self/exe";
  // How long one call may wait for its worker. Time in the caller's source,
  // sink or visitor does not count, nor time in which this process is stopped.
  // A call may wait as long again for its turn.
  std::chrono::milliseconds timeout = std::chrono::seconds(30);
  // The bytes that a worker may map beyond its own program.
  uint64_t max_memory = uint64_t{2} << 30;
  // A worker is replaced after so many calls. With 1, no two files share one.
  uint32_t max_calls = 1000;
  // Whether the next worker is started before a call needs it. Turn it off if
  // there will be only one call.
  bool keep_spare = true;
  // Workers are forked from a zygote, and have its address layout. It is
  // replaced after a failed call, and once it is past either of these.
  uint32_t max_zygote_forks = 1000;
  std::chrono::milliseconds max_zygote_age = std::chrono::minutes(1);
};

// The library's calls, for code that should not care where they run. An Engine
// runs them in this process, and a Sandbox overrides them all.
class Engine {
 public:
  virtual ~Engine() = default;

  virtual absl::StatusOr<Report> Check(const Source& source,
                                       const Options& options = {});
  virtual absl::StatusOr<Report> Sanitize(const Source& source, Sink& sink,
                                          const Options& options = {});
  virtual absl::StatusOr<Decoded> Decode(const Source& source,
                                         const Options& options = {});
  virtual absl::StatusOr<Inspection> Inspect(const Source& source,
                                             const Options& options = {});
  virtual absl::Status ListRleCommands(
      const Source& source, const Options& options,
      absl::FunctionRef<void(const RleCommand&)> visit);
};

struct Call;

// Safe to share between threads: each call under way has a worker to itself,
// and calls take turns if descriptors or processes are scarce. Workers start
// when they are first needed, and die with this object or with its process.
// After a fork, or a change of user or group, calls get new workers.
class Sandbox : public Engine {
 public:
  explicit Sandbox(Config config = {});
  Sandbox(const Sandbox&) = delete;
  Sandbox& operator=(const Sandbox&) = delete;
  ~Sandbox() override;

  // Each has the contract of the library's function of that name. A worker that
  // cannot start, dies, times out or breaks the protocol gives kInternal, and
  // is not used again. Where `options` names a third-party parser, the worker
  // uses the one that was given to ServeIfWorker.
  absl::StatusOr<Report> Check(const Source& source,
                               const Options& options = {}) override;
  absl::StatusOr<Report> Sanitize(const Source& source, Sink& sink,
                                  const Options& options = {}) override;
  // The worker sanitizes, and this process reads only the canonical file.
  absl::StatusOr<Decoded> Decode(const Source& source,
                                 const Options& options = {}) override;
  absl::StatusOr<Inspection> Inspect(const Source& source,
                                     const Options& options = {}) override;
  absl::Status ListRleCommands(
      const Source& source, const Options& options,
      absl::FunctionRef<void(const RleCommand&)> visit) override;

 private:
  struct Pool;

  absl::StatusOr<Inspection> Run(const Call& call);

  const Config config_;
  std::atomic<Pool*> pool_ = nullptr;
};

// Starts a worker from nothing, as a Sandbox would, has it check an empty file,
// and ends it.
absl::Status TryWorker(Config config, const Options& options = {});

// Chooses where each call runs, for a program that cannot be its own worker. It
// keeps the sandboxes that it starts, in which no two files share a worker. It
// never remembers a failure. Safe to share between threads.
class Selector {
 public:
  struct Choice {
    Engine* engine;  // Lives as long as the Selector.
    bool sandboxed = false;
    // Why the call runs in this process although a worker is installed.
    absl::Status worker_failure = {};
  };

  // Unless `worker` names the program, it is the first `bmpsan` that passes
  // TryWorker, in `first_folder`, an absolute folder of PATH, /usr/local/bin or
  // /usr/bin.
  explicit Selector(std::string worker = "", std::string first_folder = "")
      : worker_(std::move(worker)), first_folder_(std::move(first_folder)) {}
  ~Selector();

  // Whether these options call for the sandbox when the user has not chosen:
  // they have a preset or a third-party parser.
  static bool DefaultsToSandbox(const OptionReader& reader);

  // `wanted` is the user's choice, if any. Only if it is true does the lack of
  // a working worker give an error, which is kInternal.
  absl::StatusOr<Choice> Select(const OptionReader& reader,
                                std::optional<bool> wanted);

 private:
  const std::string worker_;
  const std::string first_folder_;
  Engine in_process_;
  // One for each set of parsers, because a worker may lack them. There is no
  // lock, which a fork could copy while it is held.
  std::array<std::atomic<Sandbox*>, 4> sandboxes_ = {};
};

// Call this first in main. In a process that a Sandbox started it never
// returns, and in any other it does nothing. `parsers` are what that worker
// has to offer.
void ServeIfWorker(int argc, char** argv, const Parsers& parsers = {});

}  // namespace bmpsan::sandbox

#endif  // BMPSAN_SANDBOX_H_

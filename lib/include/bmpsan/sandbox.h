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

#include <atomic>
#include <chrono>
#include <cstdint>
#include <string>
#include <utility>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "bmpsan/bmpsan.h"
#include "bmpsan/inspect.h"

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
  uint32_t max_calls = 1;
  // Whether the next worker is started before a call needs it. Turn it off if
  // there will be only one call.
  bool keep_spare = true;
  // Workers are forked from a zygote, and have its address layout. It is
  // replaced after a failed call, and once it is past either of these.
  uint32_t max_zygote_forks = 1000;
  std::chrono::milliseconds max_zygote_age = std::chrono::minutes(1);
  // How the user can do without the sandbox, such as "--no-sandbox". The
  // message names it when a worker cannot start.
  std::string opt_out = {};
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
  // is not used again. The third-party parsers are always those that the
  // worker gave to ServeIfWorker; one in `options` only asks for that kind.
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

  // Check has no `destination`.
  absl::StatusOr<Report> CheckOrSanitize(const Source& source,
                                         Sink* destination,
                                         const Options& asked);
  absl::StatusOr<Inspection> Run(const Call& call);

  const Config config_;
  std::atomic<Pool*> pool_ = nullptr;
};

// Starts a worker from nothing, as a Sandbox would, has it check an empty file,
// and ends it.
absl::Status TryWorker(Config config, const Options& options = {});

// Runs each call where `Options::sandboxing` says: in this process, or in a
// sandbox that it starts when it first needs one. Safe to share between
// threads.
//
//   selector.Select().Sanitize(source, sink, options);
//
// A call that is to run in a worker never runs here instead. If the worker
// cannot start it gives kInternal, and the next call tries again. Only where no
// worker is installed, and the options ask for neither the sandbox nor a
// parser, is a file that needs a parser refused.
class Selector {
 public:
  // The engine for one thread's calls. It must not outlive its Selector.
  class Choice final : public Engine {
   public:
    explicit Choice(Selector& selector) : selector_(selector) {}

    absl::StatusOr<Report> Check(const Source& source,
                                 const Options& options = {}) override;
    absl::StatusOr<Report> Sanitize(const Source& source, Sink& sink,
                                    const Options& options = {}) override;
    absl::StatusOr<Decoded> Decode(const Source& source,
                                   const Options& options = {}) override;
    absl::StatusOr<Inspection> Inspect(const Source& source,
                                       const Options& options = {}) override;
    absl::Status ListRleCommands(
        const Source& source, const Options& options,
        absl::FunctionRef<void(const RleCommand&)> visit) override;

    // Whether the last call went to a worker.
    bool sandboxed() const { return sandboxed_; }

   private:
    template <typename Result, typename Function>
    Result Run(const Source& source, const Options& options, Function call);

    Selector& selector_;
    bool sandboxed_ = false;
  };

  // If `config.program` is empty, the worker is the first `bmpsan` that passes
  // TryWorker, in `first_folder`, an absolute folder of PATH, /usr/local/bin or
  // /usr/bin. `parsers` run in this process, and only under Sandboxing::kNever
  // with options that ask for them.
  explicit Selector(Config config = {.program = ""}, Parsers parsers = {},
                    std::string first_folder = "")
      : config_(std::move(config)),
        parsers_(parsers),
        first_folder_(std::move(first_folder)) {}
  ~Selector();

  Choice Select() { return Choice(*this); }

  // The library's Probe, for a file that a Selector is going to parse: a PNG
  // member is no fault if a worker would decode it. It runs in this process.
  static absl::StatusOr<Headers> Probe(const Source& source,
                                       const Options& options = {});

 private:
  // kNotFound if no worker is installed.
  absl::StatusOr<Sandbox*> FindSandbox();

  const Config config_;
  const Parsers parsers_;
  const std::string first_folder_;
  // There is no lock, which a fork could copy while it is held.
  std::atomic<Sandbox*> sandbox_ = nullptr;
};

// Call this first in main. In a process that a Sandbox started it never
// returns, and in any other it does nothing. `parsers` are what that worker
// has to offer.
void ServeIfWorker(int argc, char** argv, const Parsers& parsers = {});

}  // namespace bmpsan::sandbox

#endif  // BMPSAN_SANDBOX_H_

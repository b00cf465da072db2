// The library's calls, run in worker processes that can do nothing but compute.
//
//   bmpsan::sandbox::ServeIfWorker(argc, argv);  // First in main.
//   bmpsan::sandbox::Sandbox sandbox;
//   absl::StatusOr<bmpsan::Report> report = sandbox.Sanitize(source, sink);
//
// The source and the sink stay in the caller's process. A worker holds one
// socket, and all that it sends is checked; see docs/sandbox.md. Linking
// bmpsan::sandbox defines BMPSAN_HAVE_SANDBOX.

#ifndef BMPSAN_SANDBOX_H_
#define BMPSAN_SANDBOX_H_

#include <chrono>
#include <cstdint>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "bmpsan/bmpsan.h"
#include "bmpsan/inspect.h"

namespace bmpsan::sandbox {

struct Config {
  // A program whose main calls ServeIfWorker, such as bmpsan, of this release.
  std::string program = "/proc/self/exe";
  // How long one call may wait for its worker. Time in the caller's source,
  // sink or visitor does not count.
  std::chrono::milliseconds timeout = std::chrono::seconds(30);
  // The bytes that a worker may map beyond its own program.
  uint64_t max_memory = uint64_t{2} << 30;
  // A worker is replaced after so many calls. With 1, no two files share one.
  uint32_t max_calls = 1000;
};

class Process;
struct Call;

// Safe to share between threads: each call under way has a worker to itself.
// Workers start when they are first needed, and die with this object or with
// its process. Do not use one on both sides of a fork.
class Sandbox {
 public:
  explicit Sandbox(Config config = {});
  ~Sandbox();

  // Each has the contract of the library's function of that name. A worker that
  // cannot start, dies, times out or breaks the protocol gives kInternal, and
  // is not used again. Where `options` names a third-party parser, the worker
  // uses the one that was given to ServeIfWorker.
  absl::StatusOr<Report> Check(const Source& source,
                               const Options& options = {});
  absl::StatusOr<Report> Sanitize(const Source& source, Sink& sink,
                                  const Options& options = {});
  absl::StatusOr<Inspection> Inspect(const Source& source,
                                     const Options& options = {});
  absl::Status ListRleCommands(
      const Source& source, const Options& options,
      absl::FunctionRef<void(const RleCommand&)> visit);

 private:
  absl::StatusOr<Inspection> Run(const Call& call);
  absl::StatusOr<std::unique_ptr<Process>> TakeWorker();

  const Config config_;
  std::mutex mutex_;
  std::vector<std::unique_ptr<Process>> idle_;
};

// Call this first in main. In a process that a Sandbox started it never
// returns, and in any other it does nothing. `parsers` are what that worker
// has to offer.
void ServeIfWorker(int argc, char** argv, const Parsers& parsers = {});

}  // namespace bmpsan::sandbox

#endif  // BMPSAN_SANDBOX_H_

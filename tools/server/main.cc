#include <malloc.h>
#include <sys/resource.h>
#include <sysexits.h>

#include <csignal>
#include <ctime>
#include <utility>
#include <variant>

#include "absl/strings/str_cat.h"
#include "bmpsan/sandbox.h"
#include "common/parsers.h"
#include "server/arguments.h"
#include "server/health_check.h"
#include "server/http.h"
#include "server/lean_worker.h"
#include "server/listener.h"
#include "server/log.h"
#include "server/service.h"

namespace bmpsan::server {
namespace {

constexpr timespec kSweepInterval = {.tv_sec = 0, .tv_nsec = 100'000'000};

// A worker, the one before it and their zygote take two descriptors each, and
// two more are on their way. /healthz has a worker of its own.
absl::Status AllowDescriptors(const Config& config) {
  const rlim_t needed = config.max_connections + kClosingConnections +
                        rlim_t{8} * (config.workers + 1) + 16;
  rlimit limit = {};
  getrlimit(RLIMIT_NOFILE, &limit);
  if (limit.rlim_cur >= needed) return absl::OkStatus();
  limit.rlim_cur = needed;
  if (setrlimit(RLIMIT_NOFILE, &limit) == 0) return absl::OkStatus();
  return absl::UnavailableError(
      absl::StrCat("needs ", needed, " descriptors, and may have ",
                   limit.rlim_max, "; lower --max-connections"));
}

// Fresh pages cost more than all else in a request, so some are kept for the
// next one. Few arenas keep that amount from growing with the threads.
void TuneAllocator() {
  mallopt(M_ARENA_MAX, 2);
  mallopt(M_MMAP_THRESHOLD, 16 << 20);
  mallopt(M_TOP_PAD, 64 << 20);
}

// Sweeps until a signal has come and the last connection has closed.
void Supervise(HttpServer& http, Clients& clients, const sigset_t& signals) {
  while (sigtimedwait(&signals, nullptr, &kSweepInterval) < 0) clients.Sweep();
  clients.Drain();
  http.StopListening();
  Tell("finishing the requests under way");
  pthread_sigmask(SIG_UNBLOCK, &signals, nullptr);  // A second one ends it all.
  while (clients.totals().connections > 0) {
    nanosleep(&kSweepInterval, nullptr);
    clients.Sweep();
  }
}

absl::Status Serve(Config config) {
  TuneAllocator();
  std::signal(SIGPIPE, SIG_IGN);
  // Blocked before any thread starts, so that they reach this one alone.
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGTERM);
  sigaddset(&signals, SIGINT);
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);

  absl::StatusOr<Listener> listener = Listen(config.listen);
  if (!listener.ok()) return listener.status();
  absl::Status status = AllowDescriptors(config);
  const UniqueFd worker_program = ChooseLeanWorker(config);
  Service service(std::move(config));
  // Better not to start than to fail every request.
  status.Update(
      service.sandbox.Check(MemorySource(absl::string_view("BM"))).status());
  if (!status.ok()) return status;

  HttpServer http(service, std::move(listener->socket));
  if (!http.running()) return absl::InternalError("cannot start libmicrohttpd");
  Tell(absl::StrCat("listening on http://", listener->address));
  Supervise(http, service.clients, signals);
  return absl::OkStatus();
}

}  // namespace
}  // namespace bmpsan::server

int main(int argc, char** argv) {  // NOLINT(bugprone-exception-escape)
  namespace server = bmpsan::server;
  bmpsan::sandbox::ServeIfWorker(argc, argv, bmpsan::BuiltInParsers());
  std::variant<server::Config, int> parsed = server::ParseArguments(argc, argv);
  if (const int* exit = std::get_if<int>(&parsed)) return *exit;

  const auto& config = std::get<server::Config>(parsed);
  const absl::Status status = config.checks_health
                                  ? server::CheckHealth(config.listen)
                                  : server::Serve(config);
  if (status.ok()) return EX_OK;
  server::Tell(status.message());
  if (config.checks_health) return 1;
  if (absl::IsInvalidArgument(status)) return EX_USAGE;
  return absl::IsInternal(status) ? EX_SOFTWARE : EX_IOERR;
}

// Starts the server from its command line, and stops it on a signal.

#include <fcntl.h>
#include <sys/resource.h>
#include <sysexits.h>
#include <unistd.h>

#include <cerrno>
#include <chrono>
#include <csignal>
#include <cstdio>
#include <ctime>
#include <filesystem>
#include <system_error>
#include <utility>
#include <variant>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "bmpsan/bmpsan.h"
#include "bmpsan/codecs.h"
#include "bmpsan/png.h"
#include "bmpsan/sandbox.h"
#include "common/command_line.h"
#include "common/standard_streams.h"
#include "server/config.h"
#include "server/health.h"
#include "server/http.h"
#include "server/log.h"
#include "server/service.h"
#include "server/sockets.h"

// Only glibc's heap has arenas to limit and to trim. With another C library the
// addresses of these are null.
// NOLINTBEGIN(readability-redundant-declaration)
extern "C" [[gnu::weak]] int malloc_trim(size_t pad) noexcept;
extern "C" [[gnu::weak]] int mallopt(int parameter, int value) noexcept;
// NOLINTEND(readability-redundant-declaration)

namespace bmpsan::server {
namespace {

constexpr char kUsage[] =
    R"(Check and sanitize BMP files over HTTP, in a sandbox.

Usage: bmpsan-server [options]

  POST /v1/check      answers with a JSON report on the file in the body
  POST /v1/sanitize   answers with the clean file, or the report if refused
  GET  /healthz       answers 200 if the server can start a sandboxed worker
  GET  /metrics       answers with counters for Prometheus
)";

// It may block, so it is not for use while the server runs.
void PrintMessage(absl::string_view message) {
  std::fputs(MessageLine(message).c_str(), stderr);
}

// Gives an exit status instead after printing help, the version or an error.
std::variant<Config, int> ParseArguments(int argc, char** argv) {
  Config config;
  config.policy.compressor = BuiltInCompressor();
  OptionReader reader(config.policy);
  bool help = false;
  bool version = false;
  std::vector<SettingGroup> groups = SettingsOf(config, reader);
  groups.push_back({"Other",
                    {HelpSetting(help),
                     FlagSetting("version", version, "Print the version")}});

  // The help shows the server's own default, which a preset may raise.
  reader.options().limits = {};
  auto operands = ReadCommandLine(WordsOf(argc, argv), groups);
  if (!reader.WasGiven("preset") && !reader.WasGiven("max-input-size")) {
    reader.options().limits.max_input_size =
        config.policy.limits.max_input_size;
  }
  if (const absl::Status valid = Validate(reader.options()); !valid.ok()) {
    operands = valid;
  }
  if (!operands.ok() || !operands->empty()) {
    PrintMessage(absl::StrCat(
        operands.ok() ? "unexpected argument '" + operands->front() + "'"
                      : std::string{operands.status().message()},
        "; try 'bmpsan-server --help'"));
    return EX_USAGE;
  }
  config.policy = reader.options();
  if (!help && !version) return config;
  absl::PrintF("%s", help ? kUsage + HelpFor(groups)
                          : absl::StrCat("bmpsan-server ", Version(), "\n"));
  return EX_OK;
}

// A fork costs more for each library that is mapped, and the server has those
// of HTTP and TLS. So if a working bmpsan lies beside it, that becomes the
// worker. The result must stay open, so that an upgrade cannot replace it.
UniqueFd UseCliAsWorker(Config& config) {
  std::error_code error;
  const std::filesystem::path self =
      std::filesystem::read_symlink(config.sandbox.program, error);
  if (error) return UniqueFd();
  UniqueFd program(
      open((self.parent_path() / "bmpsan").c_str(), O_PATH | O_CLOEXEC));
  if (!program.valid()) return program;
  sandbox::Config candidate = config.sandbox;
  candidate.program = absl::StrCat("/proc/self/fd/", program.get());
  if (!sandbox::TryWorker(candidate, config.policy).ok()) return UniqueFd();
  config.sandbox = candidate;
  return program;
}

// Raises the limit on open files. Each worker needs up to 8: two each for
// itself, its predecessor and their zygote, and two in transit. /healthz has a
// worker of its own.
absl::Status RaiseDescriptorLimit(const Config& config) {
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

[[noreturn]] void DieOf(int signal, const sigset_t& blocked) {
  pthread_sigmask(SIG_UNBLOCK, &blocked, nullptr);
  raise(signal);
  _exit(128 +
        signal);  // Process 1 ignores a signal that it has no handler for.
}

// Enforces deadlines and gives back unused memory, until a signal has come and
// the last connection is closed.
void Supervise(HttpServer& http, Service& service, const sigset_t& signals) {
  constexpr timespec kTick = {.tv_sec = 0, .tv_nsec = 100'000'000};
  constexpr std::chrono::seconds kTrimInterval(1);
  Clients& clients = service.clients;
  Clock::time_point trimmed = Clock::now();
  bool draining = false;
  while (!draining || clients.totals().connections > 0) {
    if (const int signal = sigtimedwait(&signals, nullptr, &kTick);
        signal > 0) {
      if (std::exchange(draining, true)) DieOf(signal, signals);
      clients.Drain();
      http.StopListening();
      service.messages.Write(MessageLine("finishing the requests under way"));
    }
    clients.DropOverdue();
    if (Clock::now() - trimmed >= kTrimInterval) {
      service.mappings.Trim();
      if (malloc_trim != nullptr) malloc_trim(0);
      trimmed = Clock::now();
    }
  }
}

absl::Status Serve(Config config) {
  if (!ReserveStandardStreams()) {
    return absl::ErrnoToStatus(errno, "cannot open /dev/null");
  }
  // Each arena keeps freed memory, so their number must not grow with threads.
  constexpr int kArenaMax = -8;  // glibc's M_ARENA_MAX.
  if (mallopt != nullptr) mallopt(kArenaMax, 2);
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);  // A log that is too long loses lines.
  // Blocked before any thread starts, so that they reach this one alone.
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGTERM);
  sigaddset(&signals, SIGINT);
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);

  absl::StatusOr<Listener> listener = Listen(config.listen);
  if (!listener.ok()) return listener.status();
  absl::Status status = RaiseDescriptorLimit(config);
  const UniqueFd worker_program = UseCliAsWorker(config);
  Service service(std::move(config));
  // Better not to start than to fail every request.
  status.Update(
      service.sandbox
          .Check(MemorySource(absl::string_view("BM")), service.config.policy)
          .status());
  if (!status.ok()) return status;

  HttpServer http(service, std::move(listener->socket));
  if (!http.running()) return absl::InternalError("cannot start libmicrohttpd");
  service.messages.Write(
      MessageLine(absl::StrCat("listening on http://", listener->address)));
  Supervise(http, service, signals);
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
  server::PrintMessage(status.message());
  if (config.checks_health) return 1;
  if (absl::IsInvalidArgument(status)) return EX_USAGE;
  return absl::IsInternal(status) ? EX_SOFTWARE : EX_IOERR;
}

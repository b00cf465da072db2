#include "cli/posix.h"

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <system_error>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "bmpsan/io.h"

namespace bmpsan::cli {
namespace {

// After a failed read, whether to try again. A stream that we inherit may have
// been left non-blocking.
bool ShouldRetry(int fd) {
  if (errno != EAGAIN) return errno == EINTR;
  pollfd ready = {.fd = fd, .events = POLLIN, .revents = 0};
  return poll(&ready, 1, /*timeout=*/-1) >= 0 || errno == EINTR;
}

}  // namespace

absl::Status SystemError(absl::string_view what, absl::string_view path) {
  const std::string cause = std::generic_category().message(errno);
  return absl::UnavailableError(
      absl::StrCat(what, path.empty() ? "" : " ", path, ": ", cause));
}

bool WriteAll(int fd, absl::string_view bytes) {
  const auto* data = reinterpret_cast<const uint8_t*>(bytes.data());
  return FileSink(fd).Write({data, bytes.size()}).ok();
}

absl::StatusOr<size_t> ReadFully(int fd, std::span<char> buffer) {
  std::span<char> rest = buffer;
  while (!rest.empty()) {
    const ssize_t got = read(fd, rest.data(), rest.size());
    if (got == 0) break;
    if (got > 0) {
      rest = rest.subspan(static_cast<size_t>(got));
    } else if (!ShouldRetry(fd)) {
      return SystemError("cannot read");
    }
  }
  return buffer.size() - rest.size();
}

std::pair<std::string, std::string> SplitPath(const std::string& path) {
  const size_t slash = path.rfind('/');
  const size_t start = slash == std::string::npos ? 0 : slash + 1;
  return {path.substr(0, start), path.substr(start)};
}

std::string JoinPath(absl::string_view folder, absl::string_view name) {
  const bool joined = folder.empty() || absl::EndsWith(folder, "/");
  return absl::StrCat(folder, joined ? "" : "/", name);
}

absl::Status PrepareProcess() {
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  for (const int fd : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    if (fcntl(fd, F_GETFD) >= 0) continue;
    // Opened the wrong way round, so that using it still fails.
    if (open("/dev/null", fd == STDIN_FILENO ? O_WRONLY : O_RDONLY) != fd) {
      return SystemError("cannot open /dev/null");
    }
  }
  return absl::OkStatus();
}

}  // namespace bmpsan::cli

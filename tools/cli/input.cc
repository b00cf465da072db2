#include "cli/input.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdlib>
#include <memory>

#include "absl/status/status.h"
#include "absl/strings/string_view.h"
#include "cli/command.h"

namespace bmpsan::cli {
namespace {

constexpr size_t kMaxSpoolInMemory = size_t{4} << 20;

std::string TemporaryFolder() {
  const char* folder = std::getenv("TMPDIR");
  return folder != nullptr && *folder != '\0' ? folder : "/tmp";
}

UniqueFd OpenNameless(const std::string& folder) {
  UniqueFd file(open(folder.c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, 0600));
  if (file.valid()) return file;
  std::string path = JoinPath(folder, "bmpsan-XXXXXX");
  file = UniqueFd(mkostemp(path.data(), O_CLOEXEC));
  if (file.valid()) unlink(path.c_str());
  return file;
}

absl::StatusOr<UniqueFd> Spool(int stream, uint64_t max_size) {
  // Not zeroed, so that a small input touches few of its pages.
  const auto buffer =
      std::make_unique_for_overwrite<std::array<char, kMaxSpoolInMemory>>();
  const std::string folder = TemporaryFolder();
  UniqueFd copy;
  for (uint64_t total = 0; total <= max_size;) {
    const size_t wanted = 1 + static_cast<size_t>(std::min<uint64_t>(
                                  kMaxSpoolInMemory - 1, max_size - total));
    const absl::StatusOr<size_t> got =
        ReadFully(stream, std::span(*buffer).first(wanted));
    if (!got.ok()) return got.status();
    if (total == 0) {
      if (*got < kMaxSpoolInMemory) {
        copy = UniqueFd(memfd_create("input", MFD_CLOEXEC));
      }
      if (!copy.valid()) copy = OpenNameless(folder);
    }
    if (!copy.valid() || !WriteAll(copy.get(), {buffer->data(), *got})) {
      return SystemError("cannot keep a copy in", folder);
    }
    if (*got < wanted) break;
    total += *got;
  }
  return copy;
}

}  // namespace

absl::StatusOr<UniqueFd> OpenInput(const std::string& path, Origin origin,
                                   uint64_t max_size) {
  const bool standard = path == kStandardStream;
  const int flags = O_RDONLY | O_CLOEXEC | O_NOCTTY |
                    (origin == Origin::kFound ? O_NOFOLLOW | O_NONBLOCK : 0);
  UniqueFd file(standard ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                         : open(path.c_str(), flags));
  struct stat info = {};
  if (!file.valid() || fstat(file.get(), &info) != 0) {
    return SystemError("cannot open");
  }
  // Standard input starts wherever an earlier reader left off.
  if (S_ISREG(info.st_mode) &&
      (!standard || lseek(file.get(), 0, SEEK_CUR) == 0)) {
    return file;
  }
  if (origin == Origin::kFound) {
    return absl::AbortedError("is no longer a regular file");
  }
  if (isatty(file.get()) == 1) {
    return absl::FailedPreconditionError(
        "is a terminal; name a file, or pipe one in");
  }
  return Spool(file.get(), max_size);
}

}  // namespace bmpsan::cli

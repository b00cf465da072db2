#include "cli/scratch_file.h"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>

#include "absl/strings/str_cat.h"

namespace bmpsan::cli {
namespace {

// Without privilege, a nameless file can be given a name only through here.
constexpr char kOpenFiles[] = "/proc/self/fd/";

bool CanLinkNameless() {
  static const bool can = access(kOpenFiles, X_OK) == 0;
  return can;
}

// A network file system may report a failed write no sooner than on close.
bool Flush(int fd) {
  const int copy = fcntl(fd, F_DUPFD_CLOEXEC, 0);
  return copy >= 0 && close(copy) == 0;
}

}  // namespace

std::optional<ScratchFile> ScratchFile::Create(int folder, mode_t mode,
                                               Naming naming) {
  ScratchFile scratch;
  scratch.folder_ = folder;
  const auto open_as = [&](const char* name, int flags) {
    scratch.file_ =
        UniqueFd(openat(folder, name, flags | O_WRONLY | O_CLOEXEC, mode));
    return scratch.file_.valid();
  };
  if (naming == Naming::kNameless && CanLinkNameless() &&
      open_as(".", O_TMPFILE)) {
    return scratch;
  }
  scratch.name_ = TemporaryName::Create(folder, [&](const char* name) {
    return open_as(name, O_CREAT | O_EXCL);
  });
  if (scratch.name_ == nullptr) return std::nullopt;
  return scratch;
}

bool ScratchFile::Link(int folder, const char* name) const {
  const std::string path = absl::StrCat(kOpenFiles, fd());
  return linkat(AT_FDCWD, path.c_str(), folder, name, AT_SYMLINK_FOLLOW) == 0;
}

bool ScratchFile::Publish(int folder, const std::string& name) {
  if (name_ == nullptr) {
    if (Link(folder, name.c_str())) return true;
    if (errno != EEXIST || fsync(fd()) != 0) return false;
    // Only a rename can replace a file, and it needs a name to start from.
    name_ = TemporaryName::Create(
        folder_, [&](const char* hidden) { return Link(folder_, hidden); });
    if (name_ == nullptr) return false;
  } else {
    const bool replaces = faccessat(folder, name.c_str(), F_OK, 0) == 0;
    if (replaces ? fsync(fd()) != 0 : !Flush(fd())) return false;
  }
  return renameat(folder_, name_->c_str(), folder, name.c_str()) == 0;
}

}  // namespace bmpsan::cli

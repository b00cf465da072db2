#include "cli/output.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <filesystem>
#include <system_error>
#include <utility>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "cli/command.h"

namespace bmpsan::cli {
namespace {

// The descriptor that a path such as /dev/stdout stands for. That file must be
// written to, not replaced.
std::optional<int> InheritedDescriptor(absl::string_view path) {
  if (path == kStandardStream || path == "/dev/stdout") return STDOUT_FILENO;
  if (path == "/dev/stderr") return STDERR_FILENO;
  int fd = 0;
  if ((absl::ConsumePrefix(&path, "/dev/fd/") ||
       absl::ConsumePrefix(&path, "/proc/self/fd/")) &&
      absl::SimpleAtoi(path, &fd)) {
    return fd;
  }
  return std::nullopt;
}

}  // namespace

bool IsStandardOutput(const std::string& path) {
  return InheritedDescriptor(path) == STDOUT_FILENO;
}

Output::Output(std::string path, const struct stat& input)
    : path_(std::move(path)), input_(input) {}

absl::StatusOr<Output> Output::Named(const std::string& path,
                                     const struct stat& input) {
  Output output(path == kStandardStream ? "standard output" : path, input);
  absl::Status status;
  struct stat info = {};
  if (const std::optional<int> fd = InheritedDescriptor(path)) {
    status = output.OpenStream(UniqueFd(fcntl(*fd, F_DUPFD_CLOEXEC, 0)));
  } else if (stat(path.c_str(), &info) != 0) {
    status = errno == ENOENT ? output.OpenFile(path) : output.Failure();
  } else if (!S_ISREG(info.st_mode)) {
    status = output.OpenStream(
        UniqueFd(open(path.c_str(), O_WRONLY | O_NOCTTY | O_CLOEXEC)));
  } else {
    std::error_code error;
    const std::string target = std::filesystem::canonical(path, error);
    status = error ? output.Refuse(error.message()) : output.OpenFile(target);
  }
  if (!status.ok()) return status;
  return output;
}

absl::StatusOr<Output> Output::InFolder(int root, const std::string& root_path,
                                        const std::string& relative,
                                        const struct stat& input) {
  Output output(JoinPath(root_path, relative), input);
  output.relative_ = relative;
  output.missing_ = absl::StrSplit(relative, '/');
  output.name_ = std::move(output.missing_.back());
  output.missing_.pop_back();

  output.folder_ = UniqueFd(fcntl(root, F_DUPFD_CLOEXEC, 0));
  while (output.folder_.valid() && !output.missing_.empty()) {
    UniqueFd next = OpenSubfolder(output.folder_.get(), output.missing_[0]);
    if (!next.valid() && errno == ENOENT) break;
    output.folder_ = std::move(next);
    output.missing_.erase(output.missing_.begin());
  }
  if (absl::Status status = output.OpenScratch(); !status.ok()) return status;
  return output;
}

absl::Status Output::OpenStream(UniqueFd stream) {
  stream_ = std::move(stream);
  struct stat to = {};
  if (!stream_.valid() || fstat(fd(), &to) != 0) return Failure();
  if (SameFile(to, input_)) {
    return Refuse("it is the input; name the file twice to work in place");
  }
  // Pixel bytes could contain terminal escape sequences.
  if (isatty(fd()) == 1) return Refuse("it is a terminal");
  return absl::OkStatus();
}

absl::Status Output::OpenFile(const std::string& path) {
  auto [folder, name] = SplitPath(path);
  name_ = std::move(name);
  folder_ = OpenFolder(folder.empty() ? "." : folder);
  return OpenScratch();
}

absl::Status Output::OpenReplaced() {
  const int folder = folder_.get();
  const char* name = name_.c_str();
  struct stat& info = replaced_info_;
  if (fstatat(folder, name, &info, AT_SYMLINK_NOFOLLOW) != 0) {
    return errno == ENOENT ? absl::OkStatus() : Failure();
  }
  if (S_ISLNK(info.st_mode)) return Refuse("it is a symbolic link");
  if (S_ISREG(info.st_mode)) {
    // A rename would take no notice of write protection.
    if (faccessat(folder, name, W_OK, AT_EACCESS) != 0) return Failure();
    constexpr int kFlags = O_NOFOLLOW | O_NONBLOCK | O_NOCTTY | O_CLOEXEC;
    replaced_ = UniqueFd(openat(folder, name, kFlags | O_RDONLY));
    if (!replaced_.valid() && errno == EACCES) {
      replaced_ = UniqueFd(openat(folder, name, kFlags | O_WRONLY));
    }
    if (!replaced_.valid() || fstat(replaced_.get(), &info) != 0) {
      return Failure();
    }
  }
  return S_ISREG(info.st_mode) ? absl::OkStatus()
                               : Refuse("it is not a regular file");
}

absl::Status Output::OpenScratch() {
  if (!folder_.valid()) return Failure();
  if (missing_.empty()) {
    if (absl::Status status = OpenReplaced(); !status.ok()) return status;
  }
  const bool replaces = replaced_.valid();
  scratch_ = ScratchFile::Create(folder_.get(), replaces ? 0600 : 0666);
  if (!scratch_ || (replaces && !CopyAttributes(replaced_.get(), fd()))) {
    return Failure();
  }
  return absl::OkStatus();
}

bool Output::ReplacesInput() const {
  return replaced_.valid() && SameFile(replaced_info_, input_);
}

// The report says this too, but a worker of the sandbox is not trusted.
bool Output::IsUnchangedInput() const {
  return ReplacesInput() && SameContents(replaced_.get(), fd());
}

bool Output::IsAsFound(int folder) const {
  struct stat now = {};
  if (fstatat(folder, name_.c_str(), &now, AT_SYMLINK_NOFOLLOW) != 0) {
    return !replaced_.valid();
  }
  return replaced_.valid() && SameVersion(now, replaced_info_);
}

absl::Status Output::Commit(bool keep_times, const BackupFolder* backups) {
  if (!scratch_) return absl::OkStatus();
  if (keep_times && !CopyTimes(input_, fd())) return Failure();
  UniqueFd made;
  int folder = folder_.get();
  for (const std::string& name : missing_) {
    made = MakeSubfolder(folder, name, 0777);
    if (!made.valid()) return Failure();
    folder = made.get();
  }
  if (backups != nullptr && replaced_.valid()) {
    absl::Status saved = backups->Save(replaced_.get(), relative_);
    if (!saved.ok()) return saved;
  }
  // What another program stored meanwhile has been neither read nor saved.
  if ((ReplacesInput() || backups != nullptr) && !IsAsFound(folder)) {
    return Refuse("another program changed it meanwhile");
  }
  return scratch_->Publish(folder, name_) ? absl::OkStatus() : Failure();
}

absl::Status Output::Refuse(absl::string_view reason) const {
  return absl::FailedPreconditionError(
      absl::StrCat("cannot write to ", path_, ": ", reason));
}

absl::Status Output::Failure() const {
  return SystemError("cannot write to", path_);
}

}  // namespace bmpsan::cli

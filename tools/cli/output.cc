#include "cli/output.h"

#include <cerrno>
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
  if (path == kStandardStream || path == "/dev/stdout") return kStdout;
  if (path == "/dev/stderr") return kStderr;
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
  return InheritedDescriptor(path) == kStdout;
}

Output::Output(std::string path, const Seen& seen)
    : path_(std::move(path)), seen_(seen) {}

absl::StatusOr<Output> Output::Named(const std::string& path,
                                     const Seen& seen) {
  Output output(path == kStandardStream ? "standard output" : path, seen);
  absl::Status status;
  if (const std::optional<int> fd = InheritedDescriptor(path)) {
    status = output.OpenStream(Duplicate(*fd));
  } else if (const std::optional<FileInfo> info = InfoAt(path); !info) {
    status = errno == ENOENT ? output.OpenFile(path) : output.Failure();
  } else if (info->kind != FileKind::kRegular) {
    status = output.OpenStream(OpenDevice(path));
  } else {
    const std::optional<std::string> target = FollowLinks(path);
    status = target ? output.OpenFile(*target) : output.Failure();
  }
  if (!status.ok()) return status;
  return output;
}

absl::StatusOr<Output> Output::InFolder(int root, const std::string& root_path,
                                        const std::string& relative,
                                        const Seen& seen) {
  Output output(JoinPath(root_path, relative), seen);
  output.relative_ = relative;
  output.missing_ = absl::StrSplit(relative, kSeparator);
  output.name_ = std::move(output.missing_.back());
  output.missing_.pop_back();

  output.folder_ = Duplicate(root);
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
  if (!stream_.valid()) return Failure();
  const std::optional<FileInfo> to = InfoOf(fd());
  if (!to) return Failure();
  if (SameFile(*to, seen_.input)) {
    return Refuse("it is the input; name the file twice to work in place");
  }
  // Pixel bytes could contain terminal escape sequences.
  if (IsTerminal(fd())) return Refuse("it is a terminal");
  return absl::OkStatus();
}

absl::Status Output::OpenFile(const std::string& path) {
  auto [folder, name] = SplitPath(path);
  name_ = std::move(name);
  folder_ = OpenFolder(folder.empty() ? "." : folder);
  return OpenScratch();
}

absl::Status Output::OpenReplaced() {
  std::optional<FileInfo> info = InfoIn(folder_.get(), name_);
  if (!info) return errno == ENOENT ? absl::OkStatus() : Failure();
  if (info->kind == FileKind::kLink) return Refuse("it is a symbolic link");
  if (info->kind != FileKind::kRegular) {
    return Refuse("it is not a regular file");
  }
  replaced_ = OpenToReplace(folder_.get(), name_);
  info = replaced_.valid() ? InfoOf(replaced_.get()) : std::nullopt;
  if (!info) return Failure();
  if (!seen_.destination || !SameVersion(*info, *seen_.destination)) {
    return Refuse(ChangedMeanwhile().message());
  }
  KeepAccessTime(replaced_.get());
  return absl::OkStatus();
}

absl::Status Output::OpenScratch() {
  if (!folder_.valid()) return Failure();
  if (missing_.empty()) {
    if (absl::Status status = OpenReplaced(); !status.ok()) return status;
  }
  if (!replaced_.valid()) {
    if (seen_.destination) return Refuse(ChangedMeanwhile().message());
    scratch_ = ScratchFile::Create(folder_.get(), 0666);
  } else if (MayWrite(folder_.get(), name_)) {
    scratch_ = ScratchFile::CreateFor(folder_.get(), replaced_.get(),
                                      ScratchFile::Role::kReplacement);
  }
  if (scratch_) return absl::OkStatus();
  obstacle_ = Failure();
  if (ReplacesInput()) stream_ = OpenTemporary(TemporaryFolder(), false);
  return stream_.valid() ? absl::OkStatus() : obstacle_;
}

bool Output::ReplacesInput() const {
  return replaced_.valid() && SameVersion(*seen_.destination, seen_.input);
}

// The report says this too, but a worker of the sandbox is not trusted.
bool Output::IsUnchangedInput() const {
  return ReplacesInput() && SameContents(replaced_.get(), fd());
}

absl::Status Output::Commit(bool keep_times, const BackupFolder* backups) {
  if (!scratch_) return obstacle_;
  if (keep_times && !CopyTimes(seen_.input, fd())) return Failure();
  if (!replaced_.valid()) return Publish();

  const OldFile old = {
      .fd = replaced_.get(),
      .seen = ReplacesInput() ? seen_.input : *seen_.destination,
      .is_input = ReplacesInput()};
  if (backups != nullptr) {
    absl::Status saved = backups->Save(old.fd, old.seen, relative_);
    if (!saved.ok()) return saved;
  }
  const absl::Status status = scratch_->Replace(name_, old);
  return status.ok() ? status : Refuse(status.message());
}

absl::Status Output::Publish() {
  UniqueFd made;
  int folder = folder_.get();
  for (const std::string& name : missing_) {
    made = MakeSubfolder(folder, name, 0777);
    if (!made.valid()) return Failure();
    folder = made.get();
  }
  if (scratch_->Publish(folder, name_)) return absl::OkStatus();
  return errno == EEXIST ? Refuse("another file took its name meanwhile")
                         : Failure();
}

absl::Status Output::Refuse(absl::string_view reason) const {
  return absl::FailedPreconditionError(
      absl::StrCat("cannot write to ", path_, ": ", reason));
}

absl::Status Output::Failure() const {
  return SystemError("cannot write to", path_);
}

}  // namespace bmpsan::cli

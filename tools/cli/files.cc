#include "cli/files.h"

#include <algorithm>
#include <cerrno>

#include "absl/strings/str_cat.h"
#include "bmpsan/io.h"

namespace bmpsan::cli {
namespace {

constexpr size_t kChunkBytes = size_t{64} << 10;

// Absent after a failure, which sets errno.
std::optional<std::string> ReadChunk(const FileSource& file, uint64_t offset) {
  const uint64_t size = std::min<uint64_t>(kChunkBytes, file.size() - offset);
  std::string chunk(static_cast<size_t>(size), '\0');
  auto* data = reinterpret_cast<uint8_t*>(chunk.data());
  errno = EIO;  // If the file has shrunk.
  if (!file.ReadAt(offset, {data, chunk.size()}).ok()) return std::nullopt;
  return chunk;
}

// Unlike SameFile, this takes two unknown numbers for one file.
bool SameNumber(const FileInfo& a, const FileInfo& b) {
  return a.number == b.number && a.device == b.device;
}

}  // namespace

absl::Status SystemError(absl::string_view what, absl::string_view path) {
  const std::string cause = ErrorText(errno);
  return absl::UnavailableError(
      absl::StrCat(what, path.empty() ? "" : " ", path, ": ", cause));
}

absl::Status LastError() { return absl::UnavailableError(ErrorText(errno)); }

absl::Status ChangedMeanwhile(absl::string_view kept) {
  return absl::AbortedError(absl::StrCat(
      "another program changed it meanwhile",
      kept.empty() ? "" : "; one of its versions is kept beside it as ", kept));
}

absl::Status OpenForWritingElsewhere() {
  return absl::AbortedError("another program has it open for writing");
}

bool WriteAll(int fd, absl::string_view bytes) {
  const auto* data = reinterpret_cast<const uint8_t*>(bytes.data());
  return FileSink(fd).Write({data, bytes.size()}).ok();
}

absl::StatusOr<size_t> ReadFully(int fd, std::span<char> buffer) {
  std::span<char> rest = buffer;
  while (!rest.empty()) {
    const std::optional<size_t> got = ReadSome(fd, rest);
    if (!got) return SystemError("cannot read");
    if (*got == 0) break;
    rest = rest.subspan(*got);
  }
  return buffer.size() - rest.size();
}

bool SameState(const FileInfo& a, const FileInfo& b) {
  return a.size == b.size && a.modified == b.modified && a.mode == b.mode &&
         a.owner == b.owner && a.group == b.group;
}

bool SameVersion(const FileInfo& a, const FileInfo& b) {
  return SameNumber(a, b) && SameState(a, b) && a.changed == b.changed;
}

bool IsAsSeen(int folder, const std::string& name, const FileInfo& seen) {
  const std::optional<FileInfo> now = InfoIn(folder, name);
  return now && SameVersion(*now, seen);
}

bool WasOnlyRenamed(int fd, const FileInfo& seen, int folder,
                    const std::string& name) {
  const std::optional<FileInfo> open = InfoOf(fd);
  const std::optional<FileInfo> named = InfoIn(folder, name);
  return open && named && SameNumber(*open, *named) && SameState(*open, seen);
}

bool SameContents(int a, int b) {
  const absl::StatusOr<FileSource> one = FileSource::FromDescriptor(a);
  const absl::StatusOr<FileSource> other = FileSource::FromDescriptor(b);
  if (!one.ok() || !other.ok() || one->size() != other->size()) return false;
  for (uint64_t offset = 0; offset < one->size(); offset += kChunkBytes) {
    const std::optional<std::string> chunk = ReadChunk(*one, offset);
    if (!chunk || chunk != ReadChunk(*other, offset)) return false;
  }
  return true;
}

bool CopyContents(int from, int to) {
  const absl::StatusOr<FileSource> file = FileSource::FromDescriptor(from);
  if (!file.ok()) return false;
  for (uint64_t offset = 0; offset < file->size(); offset += kChunkBytes) {
    const std::optional<std::string> chunk = ReadChunk(*file, offset);
    if (!chunk || !WriteAll(to, *chunk)) return false;
  }
  return true;
}

std::optional<FileInfo> FolderAt(const std::string& path) {
  const std::optional<FileInfo> info = InfoAt(path);
  return info && info->kind == FileKind::kFolder ? info : std::nullopt;
}

std::pair<std::string, std::string> SplitPath(const std::string& path) {
  const size_t start = NameStart(path);
  return {path.substr(0, start), path.substr(start)};
}

std::string TakeLastName(std::string& path) {
  for (std::string start = path; !start.empty(); start.pop_back()) {
    auto [folder, name] = SplitPath(start);
    if (!name.empty()) {
      path = std::move(folder);
      return name;
    }
    if (start.back() != '/' && start.back() != kSeparator) break;  // A drive.
  }
  return "";
}

std::string JoinPath(absl::string_view folder, absl::string_view name) {
  const bool joined = NameStart(folder) == folder.size();
  return absl::StrCat(folder, std::string(joined ? 0 : 1, kSeparator), name);
}

}  // namespace bmpsan::cli

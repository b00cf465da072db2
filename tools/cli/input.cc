#include "cli/input.h"

#include <algorithm>
#include <array>
#include <cstddef>
#include <memory>
#include <optional>

#include "absl/status/status.h"
#include "absl/strings/string_view.h"
#include "cli/command.h"

namespace bmpsan::cli {
namespace {

constexpr size_t kMaxSpoolInMemory = size_t{4} << 20;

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
    if (total == 0) copy = OpenTemporary(folder, *got < kMaxSpoolInMemory);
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
  UniqueFd file = standard                   ? Duplicate(kStdin)
                  : origin == Origin::kFound ? OpenFound(path)
                                             : OpenNamed(path);
  const std::optional<FileInfo> info =
      file.valid() ? InfoOf(file.get()) : std::nullopt;
  if (!info) return SystemError("cannot open");
  // Standard input starts wherever an earlier reader left off.
  if (info->kind == FileKind::kRegular &&
      (!standard || IsAtStart(file.get()))) {
    return file;
  }
  if (origin == Origin::kFound) {
    return absl::AbortedError("is no longer a regular file");
  }
  if (IsTerminal(file.get())) {
    return absl::FailedPreconditionError(
        "is a terminal; name a file, or pipe one in");
  }
  return Spool(file.get(), max_size);
}

}  // namespace bmpsan::cli

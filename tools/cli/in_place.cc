#include "cli/in_place.h"

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>

#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "bmpsan/io.h"
#include "cli/files.h"
#include "cli/input.h"

namespace bmpsan::cli {
namespace {

// Each kind of file that is read or written begins with two bytes of its own.
using Magic = std::array<uint8_t, 2>;

absl::StatusOr<Magic> MagicOf(int fd) {
  const absl::StatusOr<FileSource> file = FileSource::FromDescriptor(fd);
  if (!file.ok()) return file.status();
  Magic magic = {};
  const absl::Status status = file->ReadAt(0, absl::MakeSpan(magic));
  if (!status.ok()) return status;
  return magic;
}

// A member of the icon whose size the output lacks. One with no readable size
// counts too.
std::optional<size_t> FindLostMember(const Report& report) {
  if (!report.output || !report.output->is_icon()) return std::nullopt;
  for (size_t index = 0; index < report.members.size(); ++index) {
    const ImageInfo& member = report.members[index];
    const auto has_its_size = [&](uint32_t kept) {
      const ImageInfo& other = report.members.at(kept);
      return other.width == member.width && other.height == member.height;
    };
    if (std::ranges::none_of(report.output->members, has_its_size)) {
      return index;
    }
  }
  return std::nullopt;
}

absl::Status NotReplaced(absl::string_view reason) {
  return absl::FailedPreconditionError(
      absl::StrCat("not replaced, because ", reason,
                   "; give --backup-dir with --out-dir to keep the original, "
                   "or write to another name"));
}

}  // namespace

absl::Status CheckNothingIsLost(int input, int output, const Report& report) {
  const absl::StatusOr<Magic> before = MagicOf(input);
  if (!before.ok()) return before.status();
  const absl::StatusOr<Magic> after = MagicOf(output);
  if (!after.ok()) return after.status();
  if (*before != *after) {
    return NotReplaced("it would become another kind of file");
  }
  if (const std::optional<size_t> lost = FindLostMember(report)) {
    return NotReplaced(absl::StrCat("it would lose member ", *lost,
                                    " and keep no picture of that size"));
  }
  return absl::OkStatus();
}

absl::Status CheckNeighbourIsKept(const std::string& input,
                                  const std::string& destination, int output) {
  const auto folder_of = [](const std::string& path) {
    return FoldCase(RealPath(JoinPath(SplitPath(path).first, ".")));
  };
  if (folder_of(input) != folder_of(destination)) return absl::OkStatus();
  const absl::StatusOr<UniqueFd> there =
      OpenInput(destination, Origin::kFound, 0);
  if (there.ok() && SameContents(there->get(), output)) return absl::OkStatus();
  return absl::FailedPreconditionError(absl::StrCat(
      "not written, because another file beside it is already named ",
      destination, "; give --backup-dir to keep that, or use another folder"));
}

}  // namespace bmpsan::cli

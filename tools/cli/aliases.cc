#include "cli/aliases.h"

namespace bmpsan::cli {

std::unique_lock<std::mutex> Aliases::WaitForTurn(const std::string& path) {
  const std::optional<FileInfo> info = InfoAt(path);
  if (!info) return {};
  return std::unique_lock(
      turns_.at(static_cast<size_t>(info->number % turns_.size())));
}

absl::Status Aliases::AddOutput(int fd,
                                const std::optional<FileInfo>& replaced) {
  const auto key = [](const FileInfo& file) {
    return std::array{file.device, file.number, file.size};
  };
  const std::optional<FileInfo> output = InfoOf(fd);
  const std::lock_guard lock(mutex_);
  if (replaced && outputs_.contains(key(*replaced))) {
    return absl::AlreadyExistsError(
        "its output would replace that of another input, because the file "
        "system takes their two names for one");
  }
  if (output && output->number != 0) outputs_.insert(key(*output));
  return absl::OkStatus();
}

}  // namespace bmpsan::cli

#include "server/lean_worker.h"

#include <fcntl.h>

#include <filesystem>
#include <system_error>

#include "absl/strings/str_cat.h"

namespace bmpsan::server {

UniqueFd ChooseLeanWorker(Config& config) {
  std::error_code error;
  const std::filesystem::path self =
      std::filesystem::read_symlink(config.sandbox.program, error);
  if (error) return UniqueFd();
  UniqueFd program(
      open((self.parent_path() / "bmpsan").c_str(), O_PATH | O_CLOEXEC));
  if (!program.valid()) return program;
  sandbox::Config lean = config.sandbox;
  lean.program = absl::StrCat("/proc/self/fd/", program.get());
  if (!sandbox::TryWorker(lean, config.policy).ok()) return UniqueFd();
  config.sandbox = lean;
  return program;
}

}  // namespace bmpsan::server

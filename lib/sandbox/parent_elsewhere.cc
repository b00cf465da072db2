// Outside Linux there is no worker, and each sandboxed call fails.

#include "bmpsan/sandbox.h"
#include "sandbox/job.h"
#include "sandbox/launch.h"

namespace bmpsan::sandbox {

std::vector<std::string> InstalledPrograms(absl::string_view /*first_folder*/) {
  return {};
}

Sandbox::~Sandbox() = default;

absl::StatusOr<Inspection> Sandbox::Run(const Call& /*call*/) {
  return CannotStart(config_, "it needs Linux");
}

}  // namespace bmpsan::sandbox

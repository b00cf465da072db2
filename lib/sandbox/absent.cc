// The parent's side where the system has no sandbox: every call fails.

#include <utility>

#include "bmpsan/sandbox.h"

namespace bmpsan::sandbox {
namespace {

absl::Status Absent() { return absl::InternalError("the sandbox needs Linux"); }

}  // namespace

Sandbox::Sandbox(Config config) : config_(std::move(config)) {}
Sandbox::~Sandbox() = default;

absl::StatusOr<Report> Sandbox::Check(const Source&, const Options&) {
  return Absent();
}

absl::StatusOr<Report> Sandbox::Sanitize(const Source&, Sink&, const Options&) {
  return Absent();
}

absl::StatusOr<Decoded> Sandbox::Decode(const Source&, const Options&) {
  return Absent();
}

absl::StatusOr<Inspection> Sandbox::Inspect(const Source&, const Options&) {
  return Absent();
}

absl::Status Sandbox::ListRleCommands(
    const Source&, const Options&, absl::FunctionRef<void(const RleCommand&)>) {
  return Absent();
}

absl::Status TryWorker(Config, const Options&) { return Absent(); }

}  // namespace bmpsan::sandbox

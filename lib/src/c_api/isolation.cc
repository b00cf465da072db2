#include "c_api/isolation.h"

namespace bmpsan::c_api {

void Isolation::Choose(bool wanted, std::string worker) {
  wanted_ = wanted;
  worker_ = std::move(worker);
  Forget();
}

absl::StatusOr<sandbox::Sandbox*> Isolation::For(
    const OptionReader& reader) const {
  const Options& options = reader.options();
  if (!wanted_.value_or(reader.WasGiven("preset") ||
                        options.embedded_decoder != nullptr ||
                        options.profile_converter != nullptr)) {
    return nullptr;
  }
  const std::lock_guard lock(mutex_);
  if (!searched_) {
    const std::optional<std::string> program =
        worker_.empty() ? sandbox::FindWorker(options) : worker_;
    if (!program && wanted_) {
      return absl::InternalError(
          "the sandbox needs the program bmpsan of this release, on PATH");
    }
    sandbox_ = program ? std::make_unique<sandbox::Sandbox>(sandbox::Config{
                             .program = *program, .max_calls = 1})
                       : nullptr;
    searched_ = true;
  }
  return sandbox_.get();
}

}  // namespace bmpsan::c_api

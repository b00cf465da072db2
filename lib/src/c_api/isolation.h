#ifndef BMPSAN_C_API_ISOLATION_H_
#define BMPSAN_C_API_ISOLATION_H_

#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <utility>

#include "absl/status/statusor.h"
#include "bmpsan/option_table.h"
#include "bmpsan/sandbox.h"

namespace bmpsan::c_api {

// Where the calls with one set of options run.
class Isolation {
 public:
  // No worker is looked for unless `worker` is empty.
  void Insist(std::string worker) { Choose(true, std::move(worker)); }
  void Forbid() { Choose(false, ""); }
  // For a change of the options, which may need another worker.
  void Forget() { searched_ = false; }

  // The sandbox, or null for this process. Safe in any thread.
  absl::StatusOr<sandbox::Sandbox*> For(const OptionReader& reader) const;

 private:
  void Choose(bool wanted, std::string worker);

  std::optional<bool> wanted_;
  std::string worker_;
  mutable std::mutex mutex_;
  mutable bool searched_ = false;
  mutable std::unique_ptr<sandbox::Sandbox> sandbox_;
};

}  // namespace bmpsan::c_api

#endif  // BMPSAN_C_API_ISOLATION_H_

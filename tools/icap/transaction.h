#ifndef BMPSAN_TOOLS_ICAP_TRANSACTION_H_
#define BMPSAN_TOOLS_ICAP_TRANSACTION_H_

#include <cstddef>
#include <optional>
#include <string>
#include <utility>

#include "absl/strings/string_view.h"
#include "icap/judge.h"
#include "icap/settings.h"

namespace bmpsan::icap {

// One HTTP body on its way through. It is held only while it may be a BMP or
// have one among its parts; any other flows on, whatever its size.
class Transaction {
 public:
  // `settings` must outlive this.
  Transaction(Head head, const Settings& settings)
      : head_(std::move(head)),
        settings_(settings),
        holding_(head_.HasParts()) {}

  void Receive(absl::string_view bytes);
  // Says that all was received. There is a decision afterwards.
  void End();

  // Null until it is made, and then it never changes. Its body is not here, but
  // comes from Send.
  const Decision* decision() const { return decision_ ? &*decision_ : nullptr; }

  // How many bytes are ready to go on: none before the decision.
  size_t unsent() const { return decision_ ? buffer_.size() - sent_ : 0; }
  // Takes up to `most` of them. The view lasts until the next call.
  absl::string_view Send(size_t most);

 private:
  // Decides, or starts to hold, if the first bytes say enough.
  void Look(bool is_whole);
  void Decide(Decision decision);

  Head head_;
  const Settings& settings_;
  bool holding_;  // The whole body is needed.
  std::string buffer_;
  size_t sent_ = 0;
  size_t next_look_ = 0;
  std::optional<Decision> decision_;
};

}  // namespace bmpsan::icap

#endif  // BMPSAN_TOOLS_ICAP_TRANSACTION_H_

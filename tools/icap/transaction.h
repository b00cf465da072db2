#ifndef BMPSAN_TOOLS_ICAP_TRANSACTION_H_
#define BMPSAN_TOOLS_ICAP_TRANSACTION_H_

#include <cstddef>
#include <optional>
#include <string>
#include <utility>

#include "absl/strings/string_view.h"
#include "icap/decision.h"
#include "icap/settings.h"

namespace bmpsan::icap {

// One HTTP body on its way through. It is buffered only while it may be or
// contain a BMP. Any other body is streamed, whatever its size.
class Transaction {
 public:
  // `settings` must outlive this.
  Transaction(BodyHeaders headers, const Settings& settings)
      : headers_(std::move(headers)),
        settings_(settings),
        buffering_(headers_.HasParts()) {}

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
  // If the first bytes are enough to tell, passes the body or starts to buffer.
  void SniffBody(bool is_whole);
  void SetDecision(Decision decision);

  BodyHeaders headers_;
  const Settings& settings_;
  bool buffering_;  // The whole body is needed.
  std::string buffer_;
  size_t sent_ = 0;
  size_t next_sniff_size_ = 0;
  std::optional<Decision> decision_;
};

}  // namespace bmpsan::icap

#endif  // BMPSAN_TOOLS_ICAP_TRANSACTION_H_

#include "icap/transaction.h"

#include <algorithm>

#include "bmpsan/sniff.h"
#include "icap/content_coding.h"

namespace bmpsan::icap {
namespace {

Sniffed SniffSoFar(absl::string_view bytes, bool is_whole,
                   const Options& options) {
  if (!is_whole) return Sniff(bytes, options);
  return IsBmp(bytes, options) ? Sniffed::kBmp : Sniffed::kOther;
}

}  // namespace

void Transaction::Receive(absl::string_view bytes) {
  if (decision_ && decision_->action != Decision::Action::kPass) return;
  buffer_.erase(0, std::exchange(sent_, 0));
  buffer_.append(bytes.data(), bytes.size());
  if (decision_) return;

  const bool is_too_large = buffer_.size() > settings_.max_body_size;
  if (!holding_ && (buffer_.size() >= next_look_ || is_too_large)) {
    // Each look expands from the start, so doubling keeps the time linear.
    next_look_ = 2 * buffer_.size();
    Look(/*is_whole=*/false);
  }
  if (!decision_ && is_too_large) {
    Decide(holding_ ? JudgeTooLarge(head_, settings_)
                    : JudgeUndecodable(head_, settings_));
  }
}

void Transaction::End() {
  if (!decision_ && buffer_.empty()) Decide({});
  if (!decision_ && !holding_) Look(/*is_whole=*/true);
  if (!decision_) Decide(Judge(head_, buffer_, settings_));
}

absl::string_view Transaction::Send(size_t most) {
  const absl::string_view bytes =
      absl::string_view(buffer_).substr(sent_, std::min(most, unsent()));
  sent_ += bytes.size();
  return bytes;
}

void Transaction::Look(bool is_whole) {
  // The bytes as they are count too, for a recipient may ignore their coding.
  Sniffed sniffed = SniffSoFar(buffer_, is_whole, settings_.options);
  if (sniffed == Sniffed::kOther && head_.coding != Coding::kIdentity) {
    const Expanded start = Expand(head_.coding, buffer_, kSniffBytes);
    sniffed = SniffSoFar(start.bytes,
                         is_whole && start.end == Expanded::End::kComplete,
                         settings_.options);
    if (sniffed == Sniffed::kNeedsMore &&
        (is_whole || start.end == Expanded::End::kBroken)) {
      return Decide(JudgeUndecodable(head_, settings_));
    }
  }
  holding_ = sniffed == Sniffed::kBmp;
  if (sniffed == Sniffed::kOther) Decide({});
}

void Transaction::Decide(Decision decision) {
  std::string body = std::exchange(decision.body, {});
  if (decision.action != Decision::Action::kPass) buffer_.swap(body);
  decision_ = std::move(decision);
}

}  // namespace bmpsan::icap

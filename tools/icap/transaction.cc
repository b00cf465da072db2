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
  if (!buffering_ && (buffer_.size() >= next_sniff_size_ || is_too_large)) {
    // Each try decompresses from the start, so doubling keeps the time linear.
    next_sniff_size_ = 2 * buffer_.size();
    SniffBody(/*is_whole=*/false);
  }
  if (!decision_ && is_too_large) {
    SetDecision(buffering_ ? DecideTooLarge(headers_, settings_)
                           : DecideUndecodable(headers_, settings_));
  }
}

void Transaction::End() {
  if (!decision_ && buffer_.empty()) SetDecision({});
  if (!decision_ && !buffering_) SniffBody(/*is_whole=*/true);
  if (!decision_) SetDecision(Decide(headers_, buffer_, settings_));
}

absl::string_view Transaction::Send(size_t most) {
  const absl::string_view bytes =
      absl::string_view(buffer_).substr(sent_, std::min(most, unsent()));
  sent_ += bytes.size();
  return bytes;
}

void Transaction::SniffBody(bool is_whole) {
  // The raw bytes are sniffed too, because a recipient may ignore their coding.
  Sniffed sniffed = SniffSoFar(buffer_, is_whole, settings_.options);
  if (sniffed == Sniffed::kOther && headers_.coding != Coding::kIdentity) {
    const Decompressed start =
        Decompress(headers_.coding, buffer_, kSniffBytes);
    sniffed = SniffSoFar(start.bytes,
                         is_whole && start.end == Decompressed::End::kComplete,
                         settings_.options);
    if (sniffed == Sniffed::kNeedsMore &&
        (is_whole || start.end == Decompressed::End::kBroken)) {
      return SetDecision(DecideUndecodable(headers_, settings_));
    }
  }
  buffering_ = sniffed == Sniffed::kBmp;
  if (sniffed == Sniffed::kOther) SetDecision({});
}

void Transaction::SetDecision(Decision decision) {
  std::string body = std::exchange(decision.body, {});
  if (decision.action != Decision::Action::kPass) buffer_.swap(body);
  decision_ = std::move(decision);
}

}  // namespace bmpsan::icap

#include "sandbox/channel.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "bytes/reader.h"
#include "pipeline/try.h"

namespace bmpsan::sandbox {
namespace {

constexpr size_t kLengthSize = 4;
constexpr size_t kBatchSize = size_t{32} << 10;

}  // namespace

absl::Status Violation(absl::string_view what) {
  return absl::InternalError(absl::StrCat("the worker sent ", what));
}

absl::Status Channel::Send(FrameType type, Bytes body) {
  outgoing_.push_back(static_cast<uint8_t>(type));
  for (size_t i = 0; i < kLengthSize; ++i) {
    outgoing_.push_back(static_cast<uint8_t>(body.size() >> (8 * i)));
  }
  if (outgoing_.size() + body.size() > kBatchSize) {
    BMPSAN_TRY(Flush());
    return WriteAll(body);
  }
  outgoing_.insert(outgoing_.end(), body.begin(), body.end());
  return absl::OkStatus();
}

absl::Status Channel::Flush() {
  absl::Status status = WriteAll(outgoing_);
  outgoing_.clear();
  return status;
}

absl::StatusOr<Bytes> Channel::Take(size_t count) {
  if (end_ - start_ < count) {
    BMPSAN_TRY(Flush());
    const Bytes kept = incoming_.subspan(start_, end_ - start_);
    Buffer outgrown;
    if (incoming_.size() < count) {
      std::swap(outgrown, buffer_);
      incoming_ = buffer_.Get(std::max(count, kBatchSize));
    }
    if (kept.data() != incoming_.data()) CopyBytes(kept, incoming_);
    start_ = 0;
    end_ = kept.size();
    while (end_ < count) {
      const absl::StatusOr<size_t> got = ReadSome(incoming_.subspan(end_));
      BMPSAN_TRY(got.status());
      end_ += *got;
    }
  }
  start_ += count;
  return Bytes(incoming_).subspan(start_ - count, count);
}

absl::StatusOr<Frame> Channel::Receive() {
  const absl::StatusOr<Bytes> head = Take(1 + kLengthSize);
  BMPSAN_TRY(head.status());
  Reader reader(*head);
  const FrameType type{reader.U8()};
  const uint32_t length = reader.Number(kLengthSize);
  if (length > kMaxBody) return Violation("a frame that is too long");
  const absl::StatusOr<Bytes> body = Take(length);
  BMPSAN_TRY(body.status());
  return Frame{type, *body};
}

absl::Status Channel::SendBlock(FrameType type, Bytes block) {
  return Send(type, slots_.is_shared ? Bytes() : block);
}

bool Channel::AcceptBlock(Bytes body, MutableBytes block) const {
  if (body.size() != (slots_.is_shared ? 0 : block.size())) return false;
  CopyBytes(body, block);
  return true;
}

}  // namespace bmpsan::sandbox

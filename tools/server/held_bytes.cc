#include "server/held_bytes.h"

#include <algorithm>
#include <limits>
#include <utility>

#include "absl/strings/str_cat.h"

namespace bmpsan::server {
namespace {

absl::Status NoRoom() {
  return absl::UnavailableError("the server holds as much as it may");
}

}  // namespace

absl::Status HeldBytes::Reserve(uint64_t size, uint64_t request_size) {
  if (size <= reserved_) return absl::OkStatus();
  if (size > std::numeric_limits<size_t>::max() / 2 ||
      !clients_.Reserve(owner_, size - reserved_, request_size)) {
    return NoRoom();
  }
  if (std::exchange(reserved_, size) == 0) {
    memory_ = pool_.Borrow();
    lent_size_ = memory_.size();
  }
  if (memory_.Grow(static_cast<size_t>(size))) return absl::OkStatus();
  Clear();
  return absl::UnavailableError("the server is out of memory");
}

absl::Status HeldBytes::Append(absl::string_view bytes) {
  if (bytes.size() > reserved_ - size_) {
    return absl::InternalError("more bytes came than were reserved");
  }
// SAFETY: the mapping holds at least `reserved_` bytes.
#pragma clang unsafe_buffer_usage begin
  bytes.copy(memory_.data() + size_, bytes.size());
#pragma clang unsafe_buffer_usage end
  size_ += bytes.size();
  return absl::OkStatus();
}

void HeldBytes::Clear() {
  if (reserved_ == 0) return;
  pool_.Return(std::move(memory_), lent_size_);
  size_ = 0;
  clients_.Release(owner_, std::exchange(reserved_, 0));
}

HeldSink::~HeldSink() {
  if (encoder_size_ > 0) clients_.Release(owner_, encoder_size_);
}

absl::Status HeldSink::CheckFits(uint64_t size) const {
  if (size <= clients_.max_request_size() - body_size_) return absl::OkStatus();
  return absl::ResourceExhaustedError(absl::StrCat(
      "the picture takes ", size, " bytes, more than the server may hold"));
}

absl::Status HeldSink::Begin(uint64_t size) {
  const uint64_t total = encoder_size_ + size;
  const absl::Status fits = CheckFits(total);
  return fits.ok() ? bytes_.Reserve(size, body_size_ + total) : fits;
}

absl::Status HeldSink::CountMemory(uint64_t size) {
  if (absl::Status fits = CheckFits(size); !fits.ok()) return fits;
  if (size <= encoder_size_) {
    clients_.Release(owner_, encoder_size_ - size);
  } else if (!clients_.Reserve(owner_, size - encoder_size_,
                               body_size_ + size)) {
    return NoRoom();
  }
  encoder_size_ = size;
  return absl::OkStatus();
}

absl::Status HeldSink::Write(absl::Span<const uint8_t> bytes) {
  return bytes_.Append(
      {reinterpret_cast<const char*>(bytes.data()), bytes.size()});
}

absl::Status HeldSink::Discard() {
  bytes_.Clear();
  return absl::OkStatus();
}

}  // namespace bmpsan::server

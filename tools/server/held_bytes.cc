#include "server/held_bytes.h"

#include <algorithm>
#include <cstdlib>
#include <limits>
#include <utility>

#include "absl/strings/str_cat.h"

namespace bmpsan::server {

// Unlike a vector, realloc grows a large block without a second copy of it.
absl::Status HeldBytes::Reserve(uint64_t size) {
  if (size <= reserved_) return absl::OkStatus();
  if (size > std::numeric_limits<size_t>::max() / 2 ||
      !clients_.Reserve(owner_, size - reserved_)) {
    return absl::UnavailableError("the server holds as much as it may");
  }
  reserved_ = size;
  if (size <= capacity_) return absl::OkStatus();
  const size_t capacity = std::max(static_cast<size_t>(size), 2 * capacity_);
  void* grown = std::realloc(data_, capacity);
  if (grown == nullptr) {
    Clear();
    return absl::UnavailableError("the server is out of memory");
  }
  data_ = static_cast<char*>(grown);
  capacity_ = capacity;
  return absl::OkStatus();
}

absl::Status HeldBytes::Append(absl::string_view bytes) {
  absl::Status status = Reserve(uint64_t{size_} + bytes.size());
  if (!status.ok()) return status;
// SAFETY: Reserve has just made room for them.
#pragma clang unsafe_buffer_usage begin
  std::ranges::copy(bytes, data_ + size_);
#pragma clang unsafe_buffer_usage end
  size_ += bytes.size();
  return absl::OkStatus();
}

void HeldBytes::Clear() {
  std::free(std::exchange(data_, nullptr));
  size_ = capacity_ = 0;
  if (reserved_ > 0) clients_.Release(owner_, std::exchange(reserved_, 0));
}

absl::Status HeldSink::Begin(uint64_t size) {
  if (size <= max_size_) return bytes_.Reserve(size);
  return absl::ResourceExhaustedError(absl::StrCat(
      "the picture takes ", size, " bytes, more than the server may hold"));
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

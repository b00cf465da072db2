#include "bytes/input.h"

#include <algorithm>

#include "bytes/saturating.h"

namespace bmpsan {
namespace {

// A band stays in the second-level cache through all that is done to it. A file
// wants a larger one, to spread the cost of a system call.
constexpr size_t kMemoryBand = size_t{128} << 10;
constexpr size_t kFileBand = size_t{256} << 10;
constexpr size_t kLargestBand = size_t{1} << 20;

}  // namespace

Input::Input(const Source& source, size_t band_size)
    : source_(source),
      memory_(source.memory()),
      size_(memory_ ? memory_->size() : source.size()),
      band_size_(std::min(band_size, kLargestBand)) {
  if (band_size_ == 0) band_size_ = memory_ ? kMemoryBand : kFileBand;
}

Input::Input(const Source& view, Input& under)
    : source_(view),
      callers_source_(under.callers_source_),
      size_(view.size()),
      band_size_(under.band_size_),
      status_(under.status_) {}

Reader Window::ViewAtLeast(uint64_t offset, size_t length) {
  offset = std::min(offset, input_.size_);
  const size_t left = ClampToSize(input_.size_ - offset);
  if (input_.memory_) {
    return Reader(*input_.memory_).Slice(ClampToSize(offset), left);
  }
  length = std::min(length, left);
  if (offset < held_.offset() ||
      offset + length > held_.offset() + held_.size()) {
    Fetch(offset, std::min(std::max(length, read_ahead_), left));
  }
  return held_.Slice(ClampToSize(offset - held_.offset()), left);
}

void Window::Fetch(uint64_t offset, size_t length) {
  const MutableBytes bytes = buffer_.Get(length);
  absl::Status& status = input_.status_;
  if (status.ok() && length > 0) status = input_.source_.ReadAt(offset, bytes);
  if (!status.ok()) ClearBytes(bytes);
  held_ = Reader(bytes, offset);
}

}  // namespace bmpsan

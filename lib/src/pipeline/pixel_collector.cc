#include "pipeline/pixel_collector.h"

#include <algorithm>

#include "absl/strings/str_format.h"
#include "pipeline/try.h"

namespace bmpsan {

absl::Status PixelCollector::Begin(const CanonicalHeader& header) {
  const uint64_t row_size = RowBytes(header.format.width, 32);
  const uint64_t stride = buffer_.stride != 0 ? buffer_.stride : row_size;
  const uint64_t size =
      SaturatingAdd(SaturatingMul(stride, header.height - 1), row_size);
  if (vector_ != nullptr) {
    if (size > vector_->max_size()) {
      return absl::ResourceExhaustedError("the picture does not fit in memory");
    }
    vector_->resize(ClampToSize(size));
    buffer_.bytes = MutableBytes(*vector_);
  }
  if (stride < row_size || size > buffer_.bytes.size()) {
    return absl::OutOfRangeError(absl::StrFormat(
        "%d x %d pixels do not fit a buffer of %d bytes with a stride of %d",
        header.format.width, header.height, buffer_.bytes.size(), stride));
  }
  buffer_.stride = ClampToSize(stride);
  row_size_ = ClampToSize(row_size);
  height_ = header.height;
  expander_.emplace(header.format, header.palette,
                    /*red_first=*/buffer_.order == PixelOrder::kRgba);
  return absl::OkStatus();
}

MutableBytes PixelCollector::Row(uint32_t from_bottom) const {
  return Span(buffer_.bytes)
      .subspan((height_ - 1 - from_bottom) * buffer_.stride, row_size_);
}

absl::Status PixelCollector::OnRows(const CanonicalHeader& header,
                                    uint32_t first_row, const Band& band) {
  if (!expander_) BMPSAN_TRY(Begin(header));
  for (uint32_t y = 0; y < band.rows; ++y) {
    expander_->ToFourBytes(band.Row(y), Row(first_row + y));
  }
  rows_written_ = std::max(rows_written_, first_row + band.rows);
  return absl::OkStatus();
}

void PixelCollector::Discard() {
  if (vector_ != nullptr) {
    *vector_ = std::vector<uint8_t>();
    return;
  }
  for (uint32_t y = 0; y < rows_written_; ++y) std::ranges::fill(Row(y), 0);
}

}  // namespace bmpsan

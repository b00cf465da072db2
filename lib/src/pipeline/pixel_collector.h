#ifndef BMPSAN_PIPELINE_PIXEL_COLLECTOR_H_
#define BMPSAN_PIPELINE_PIXEL_COLLECTOR_H_

#include <algorithm>
#include <cstdint>
#include <optional>
#include <vector>

#include "absl/strings/str_format.h"
#include "bmpsan/bmpsan.h"
#include "picture/expand.h"
#include "pipeline/try.h"
#include "write/bitmap_writer.h"

namespace bmpsan {

// Lays the rows that are written out at four bytes a pixel, top row first.
class PixelCollector final : public RowObserver {
 public:
  explicit PixelCollector(const PixelBuffer& buffer) : buffer_(buffer) {}

  // Into a vector, which is given the size that the picture needs.
  explicit PixelCollector(std::vector<uint8_t>& rgba) : vector_(&rgba) {}

  absl::Status OnRows(const CanonicalHeader& header, uint32_t first_row,
                      const Band& band) override;

  // Takes back what was written.
  void Discard();

 private:
  absl::Status Begin(const CanonicalHeader& header);
  MutableBytes Row(uint32_t from_bottom) const;

  PixelBuffer buffer_ = {};
  std::vector<uint8_t>* vector_ = nullptr;
  std::optional<RowExpander> expander_;
  size_t row_size_ = 0;
  uint32_t height_ = 0;
  uint32_t rows_written_ = 0;
};

inline absl::Status PixelCollector::Begin(const CanonicalHeader& header) {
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
  expander_.emplace(
      header.format, header.palette,
      buffer_.order == PixelOrder::kRgba ? Channels::kRgba : Channels::kBgra);
  return absl::OkStatus();
}

inline MutableBytes PixelCollector::Row(uint32_t from_bottom) const {
  return Span(buffer_.bytes)
      .subspan((height_ - 1 - from_bottom) * buffer_.stride, row_size_);
}

inline absl::Status PixelCollector::OnRows(const CanonicalHeader& header,
                                           uint32_t first_row,
                                           const Band& band) {
  if (first_row == 0) BMPSAN_TRY(Begin(header));
  for (uint32_t y = 0; y < band.rows; ++y) {
    expander_->Expand(band.Row(y), Row(first_row + y));
  }
  rows_written_ = std::max(rows_written_, first_row + band.rows);
  return absl::OkStatus();
}

inline void PixelCollector::Discard() {
  if (vector_ != nullptr) {
    *vector_ = std::vector<uint8_t>();
    return;
  }
  for (uint32_t y = 0; y < rows_written_; ++y) ClearBytes(Row(y));
}

}  // namespace bmpsan

#endif  // BMPSAN_PIPELINE_PIXEL_COLLECTOR_H_

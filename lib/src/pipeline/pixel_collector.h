#ifndef BMPSAN_PIPELINE_PIXEL_COLLECTOR_H_
#define BMPSAN_PIPELINE_PIXEL_COLLECTOR_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "bmpsan/bmpsan.h"
#include "picture/expand.h"
#include "pipeline/write_pass.h"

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

}  // namespace bmpsan

#endif  // BMPSAN_PIPELINE_PIXEL_COLLECTOR_H_

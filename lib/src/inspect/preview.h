// Makes the small pictures of an Inspection.

#ifndef BMPSAN_INSPECT_PREVIEW_H_
#define BMPSAN_INSPECT_PREVIEW_H_

#include <array>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "bmpsan/inspect.h"
#include "bytes/span.h"
#include "pipeline/pipeline.h"

namespace bmpsan {

// Scales a picture down by a whole factor. Each pixel of the preview is the
// average of a square, so a dithered scan shows as grey.
class PreviewSampler final : public RowObserver {
 public:
  explicit PreviewSampler(uint32_t max_side) : max_side_(max_side) {}

  absl::Status OnRows(const CanonicalHeader& header, uint32_t first_row,
                      const Band& band) override;

  Preview Take() { return std::move(preview_); }

 private:
  // Colours are weighted by their alpha.
  struct Sum {
    void Add(Bytes pixels);

    std::array<uint64_t, 3> colours = {};
    uint64_t alpha = 0;
    uint64_t count = 0;
  };

  void FinishRow(size_t y);

  uint32_t max_side_;
  Preview preview_;
  std::vector<Sum> sums_;  // For the row of the preview that is being made.
  Buffer row_;
};

// The picture that the most lenient options would accept, if any, scaled down.
absl::StatusOr<std::optional<Preview>> SalvagePreview(const Source& source,
                                                      const Options& options);

// Gives `Inspection::member_previews` for a call that had these `options`.
absl::StatusOr<std::vector<std::optional<Preview>>> PreviewMembers(
    const Outcome& outcome, const Options& options);

}  // namespace bmpsan

#endif  // BMPSAN_INSPECT_PREVIEW_H_

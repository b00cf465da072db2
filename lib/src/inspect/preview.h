#ifndef BMPSAN_INSPECT_PREVIEW_H_
#define BMPSAN_INSPECT_PREVIEW_H_

#include <cstdint>
#include <optional>
#include <utility>

#include "absl/status/statusor.h"
#include "bmpsan/inspect.h"
#include "bytes/buffer.h"
#include "pipeline/render.h"

namespace bmpsan {

// Keeps every nth pixel of every nth row.
class PreviewSampler final : public RowObserver {
 public:
  absl::Status See(const CanonicalHeader& header, uint32_t first_row,
                   const Band& band) override;

  Preview Take() { return std::move(preview_); }

 private:
  Preview preview_;
  Buffer row_;
};

// The picture that the most lenient policy would accept, if any, scaled down.
absl::StatusOr<std::optional<Preview>> SalvagePreview(const Source& source,
                                                      Options options);

}  // namespace bmpsan

#endif  // BMPSAN_INSPECT_PREVIEW_H_

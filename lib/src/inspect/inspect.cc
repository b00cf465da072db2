#include "bmpsan/inspect.h"

#include <algorithm>
#include <utility>

#include "bytes/buffer.h"
#include "inspect/byte_map.h"
#include "picture/expand.h"
#include "pipeline/pipeline.h"
#include "pipeline/try.h"
#include "report/wording.h"

namespace bmpsan {
namespace {

// Keeps every nth pixel of every nth row.
class PreviewSampler final : public RowObserver {
 public:
  absl::Status OnRows(const CanonicalHeader& header, uint32_t first_row,
                      const Band& band) override;

  Preview Take() { return std::move(preview_); }

 private:
  Preview preview_;
  Buffer row_;
};

absl::Status PreviewSampler::OnRows(const CanonicalHeader& header,
                                    uint32_t first_row, const Band& band) {
  const uint32_t width = header.format.width;
  const uint32_t step =
      (std::max(width, header.height) - 1) / Preview::kMaxSide + 1;
  preview_.width = (width - 1) / step + 1;
  preview_.height = (header.height - 1) / step + 1;
  preview_.rgba.resize(size_t{4} * preview_.width * preview_.height);

  const RowExpander expander(header.format, header.palette, /*red_first=*/true);
  const MutableBytes rgba = row_.Get(size_t{4} * width);
  for (uint32_t y = 0; y < band.rows; ++y) {
    const uint32_t from_top = header.height - 1 - (first_row + y);
    if (from_top % step != 0) continue;
    expander.ToFourBytes(band.Row(y), rgba);
    const MutableBytes out =
        Span(preview_.rgba)
            .subspan(size_t{4} * preview_.width * (from_top / step));
    for (size_t x = 0; x < preview_.width; ++x) {
      Reader(rgba).Slice(4 * x * step, 4).CopyTo(out.subspan(4 * x));
    }
  }
  return absl::OkStatus();
}

// The picture that the most lenient options would accept, if any, scaled down.
absl::StatusOr<std::optional<Preview>> SalvagePreview(const Source& source,
                                                      Options options) {
  options.strict = false;
  options.scrub = false;
  options.salvage = true;
  options.deny = {};
  options.allow = {Code::kPayloadInOutput};
  PreviewSampler sampler;
  const absl::StatusOr<Outcome> outcome =
      Run(source, options, {.observer = &sampler});
  BMPSAN_TRY(outcome.status());
  return outcome->report.accepted() ? std::optional(sampler.Take())
                                    : std::nullopt;
}

}  // namespace

absl::string_view Name(Part part) {
  return NameOf(part, {"array-header", "file-header", "info-header", "masks",
                       "palette", "pixels", "profile", "padding", "gap",
                       "trailer", "unread", "icon-directory"});
}

absl::StatusOr<Inspection> Inspect(const Source& source,
                                   const Options& options) {
  // The preview shows the picture, and not its scrubbed copy.
  PreviewSampler sampler;
  absl::StatusOr<Outcome> outcome =
      Run(source, options, {.observer = options.scrub ? nullptr : &sampler});
  BMPSAN_TRY(outcome.status());
  auto& [report, file, layout] = *outcome;
  std::vector<Range> ranges = MapBytes(*file, layout);
  BMPSAN_TRY(file->input().status());

  absl::StatusOr<std::optional<Preview>> preview =
      report.accepted() && !options.scrub ? std::optional(sampler.Take())
                                          : SalvagePreview(source, options);
  BMPSAN_TRY(preview.status());
  return Inspection{std::move(report), std::move(ranges), *std::move(preview)};
}

}  // namespace bmpsan

#include "inspect/preview.h"

#include <algorithm>

#include "parse/parse.h"
#include "picture/expand.h"
#include "pipeline/run.h"
#include "pipeline/try.h"

namespace bmpsan {

absl::Status PreviewSampler::See(const CanonicalHeader& header,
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

absl::StatusOr<std::optional<Preview>> SalvagePreview(const Source& source,
                                                      Options options) {
  options.strict = false;
  options.scrub = false;
  options.salvage = true;
  options.deny = {};
  options.allow = {Code::kPayloadInOutput};
  Context context(source, options);
  PreviewSampler sampler;
  const absl::StatusOr<Report> report =
      Run(context, Parse(context), {.observer = &sampler});
  BMPSAN_TRY(report.status());
  return report->accepted() ? std::optional(sampler.Take()) : std::nullopt;
}

}  // namespace bmpsan

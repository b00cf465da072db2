#include "bmpsan/inspect.h"

#include <utility>

#include "inspect/byte_map.h"
#include "inspect/preview.h"
#include "parse/parse.h"
#include "pipeline/run.h"
#include "pipeline/try.h"
#include "report/names.h"

namespace bmpsan {

absl::string_view Name(Part part) {
  return NameOf(part, {"array-header", "file-header", "info-header", "masks",
                       "palette", "pixels", "profile", "padding", "gap",
                       "trailer", "unread", "icon-directory"});
}

absl::StatusOr<Inspection> Inspect(const Source& source,
                                   const Options& options) {
  Context context(source, options);
  const Layout layout = Parse(context);
  PreviewSampler sampler;
  absl::StatusOr<Report> report = Run(context, layout, {.observer = &sampler});
  BMPSAN_TRY(report.status());
  std::vector<Range> ranges = MapBytes(context, layout);
  BMPSAN_TRY(context.input.status());

  const bool saw_picture = report->accepted() && !options.scrub;
  absl::StatusOr<std::optional<Preview>> preview =
      saw_picture ? std::optional(sampler.Take())
                  : SalvagePreview(source, options);
  BMPSAN_TRY(preview.status());
  return Inspection{*std::move(report), std::move(ranges), *std::move(preview)};
}

}  // namespace bmpsan

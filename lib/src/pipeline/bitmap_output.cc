// Takes one picture to a BMP.
//
// Whether a depth will do can depend on every row. To read most pictures only
// once, the least depth that could do is written at once, and the sink discards
// it if some row needs more.

#include <algorithm>
#include <memory>
#include <utility>

#include "absl/strings/str_format.h"
#include "parse/limits.h"
#include "pipeline/output.h"
#include "pipeline/try.h"
#include "png/openers.h"
#include "report/policy.h"
#include "scan/searching_sink.h"

namespace bmpsan {
namespace {

// Reads one row, which shows the depth of the decoded rows. Where the palette
// of the output depends on the indexes in use, it reads until it knows them.
PixelStats Analyse(const OutputRequest& request, OpenedPicture& opened) {
  const Input& input = request.context.input;
  const ImageInfo& image = opened.picture().image;
  const std::unique_ptr<Decoder> decoder = opened.StartPass();
  const Band first_row = decoder->Next(1);
  const uint32_t depth = first_row.format.depth;
  PixelStats stats(depth, opened.picture().alpha_kind(),
                   UsedIndexesMatter(opened.palette(), depth, request.rules));
  stats.Add(first_row);
  const uint32_t band_rows = BandRows(input, image);
  for (uint32_t left = image.height - 1; left > 0 && depth <= 8 &&
                                         !stats.settled() &&
                                         input.CheckCancelled().ok();) {
    const Band band = decoder->Next(std::min(left, band_rows));
    stats.Add(band);
    left -= band.rows;
  }
  return stats;
}

// What one pass over all the rows has shown.
struct Pass {
  std::unique_ptr<Decoder> decoder;  // Still to be finished.
  PixelStats stats;
  RowConverter::ClearedRows cleared = {};
  bool moved_any = false;
  bool rows_are_as_stored = true;  // The decoder has changed no byte.
  Hits hits = {};                  // In an exact output.
};

absl::Status InputChanged() {
  return absl::AbortedError("the file changed while it was read");
}

// Gives no Pass if the rows need a greater depth than the plan's. The sink gets
// the file's last bytes only if they fit the plan, the input has not failed,
// and there is no payload that is not allowed.
absl::StatusOr<std::optional<Pass>> WriteRows(const OutputRequest& request,
                                              OpenedPicture& opened,
                                              const PixelStats& planned,
                                              const BitmapPlan& plan,
                                              bool allows_payloads) {
  const Input& input = request.context.input;
  const uint32_t height = plan.header.height;
  const uint32_t depth = plan.header.format.depth;
  SearchingSink searched(request.sink, allows_payloads);
  const bool is_searched = request.rules.searches && !plan.defusal;
  BitmapWriter writer(plan, request.scrubber,
                      is_searched ? searched : request.sink, request.observer);
  // Indexes are counted again only if the input can change.
  const bool counts = planned.depth() > 8 || input.can_change();
  Pass pass = {opened.StartPass(), counts ? planned.Blank() : planned};

  const uint32_t band_rows = BandRows(input, opened.picture().image);
  for (uint32_t left = height; left > 0;) {
    const Band band = pass.decoder->Next(std::min(left, band_rows));
    left -= band.rows;
    BMPSAN_TRY(input.CheckCancelled());
    const StoredRows stored = pass.decoder->stored();
    const CleanPrefix clean = request.search != nullptr
                                  ? request.search->AddPixels(stored.bytes)
                                  : CleanPrefix();
    searched.Skip(clean);
    pass.rows_are_as_stored &= stored.are_the_band;

    if (band.format.depth != planned.depth()) return InputChanged();
    if (counts) pass.stats.Add(band);
    const bool is_last = left == 0;
    const bool needs_alpha =
        is_last ? pass.stats.has_alpha() : pass.stats.proves_alpha();
    if (needs_alpha && depth == 24) return std::nullopt;
    if (!planned.HasEveryIndexOf(pass.stats) ||
        (is_last && !pass.stats.HasEveryIndexOf(planned)) ||
        (is_last && depth == 32 && !needs_alpha)) {
      return InputChanged();
    }
    const absl::StatusOr<bool> fits = writer.Write(band, clean);
    BMPSAN_TRY(fits.status());
    if (!*fits) return std::nullopt;
  }
  pass.cleared = writer.cleared();
  pass.moved_any = writer.moved_any();
  pass.hits = searched.hits();
  return pass;
}

// Reports the faults that the pass has met, and says what it has written.
Output Conclude(const Context& context, const Picture& picture,
                const BitmapPlan& plan, const Pass& pass) {
  const CanonicalHeader& header = plan.header;
  Output output = {.info = {header.file_size(), header.format.depth},
                   .is_defused = plan.defusal.has_value(),
                   .streams = pass.decoder->Finish(context.findings)};
  if (pass.stats.alpha_hides_all_colours()) {
    ReportAlphaAllZero(picture.primary(), context.input, context.findings);
  }
  ReportClearedRows(context, picture, pass.cleared);
  if (plan.defusal && plan.defusal->header_cannot_be_defused) {
    ReportUnsafeHeader(context, RangeOfRow(picture.primary(), 0, context.input),
                       absl::StrFormat("a picture of %d x %d pixels",
                                       header.format.width, header.height));
  }
  output.payloads = ReportPayloadsInOutput(
      context, pass.hits, output.streams, [&](const Hit& /*hit*/) {
        return WrittenRows{picture, header.format, header.pixel_offset()};
      });

  std::vector<Change>& changes = output.info.changes;
  if (plan.moves_colours || pass.moved_any) {
    changes.push_back(Change::kColoursMoved);
  }
  if (plan.renumbers_palette) changes.push_back(Change::kPaletteRenumbered);
  if (plan.drops_resolution) changes.push_back(Change::kResolutionDropped);

  const bool writer_changed_rows =
      plan.reindex || pass.moved_any || pass.cleared.count > 0;
  output.equals_input =
      pass.rows_are_as_stored && !writer_changed_rows &&
      InputMatches(context, header.file_size(), HeaderBytes(header).bytes());
  return output;
}

}  // namespace

absl::StatusOr<std::optional<Output>> MakeBitmap(const OutputRequest& request,
                                                 OpenedPicture& opened) {
  const Context& context = request.context;
  const Picture& picture = opened.picture();
  const PictureInfo info = {DimensionsOf(picture.image),
                            picture.primary().resolution, opened.palette(),
                            opened.transform()};
  // Here and not in the encoder, so that --allow applies.
  if (request.rules.becomes_png && png::SidesSpellOpener(info.dimensions)) {
    context.findings.Add(
        Code::kPayloadInOutput,
        {RangeOfRow(picture.primary(), 0, context.input)},
        absl::StrFormat("the header of a PNG of %d x %d pixels spells the "
                        "start of a script or an archive; change a side, or "
                        "write a BMP",
                        info.dimensions.width, info.dimensions.height));
  }
  const PixelStats stats = Analyse(request, opened);
  BMPSAN_TRY(context.input.status());

  const bool allows_payloads =
      IsTolerated(Code::kPayloadInOutput, context.options);
  for (uint32_t least_depth = 1;;) {
    const BitmapPlan plan = PlanBitmap(info, stats, request.rules, least_depth);
    // A greater depth would be over the limit too.
    const RowFormat format = plan.header.format;
    const uint64_t size = request.rules.wants_only_pixels
                              ? RowsSize(format, plan.header.height)
                              : plan.header.file_size();
    if (!CheckPlannedOutput(context, picture, format, size)) {
      return std::nullopt;
    }
    // The rows can still refuse the file, so they go to the sink at once only
    // if it can take them back. Otherwise this pass is a trial.
    const bool is_unsafe = plan.defusal && !allows_payloads &&
                           plan.defusal->header_cannot_be_defused;
    const bool is_trial = !request.sink.CanDiscard() || is_unsafe;
    NullSink nowhere;
    const OutputRequest trial = {context, request.rules, nowhere,
                                 nullptr, nullptr,       request.search};
    const absl::StatusOr<std::optional<Pass>> pass = WriteRows(
        is_trial ? trial : request, opened, stats, plan, allows_payloads);
    BMPSAN_TRY(pass.status());
    if (!pass->has_value()) {
      if (!is_trial) BMPSAN_TRY(request.sink.Discard());
      least_depth = format.depth + 1;
      continue;
    }

    Output output = Conclude(context, picture, plan, **pass);
    if (!is_trial) return output;
    const bool had_hits = static_cast<bool>((*pass)->hits);
    output.deliver = [&request, &opened, stats, plan,
                      had_hits]() -> absl::Status {
      const absl::StatusOr<std::optional<Pass>> again =
          WriteRows(request, opened, stats, plan, /*allows_payloads=*/had_hits);
      BMPSAN_TRY(again.status());
      const bool agrees = again->has_value() && (had_hits || !(*again)->hits);
      return agrees ? absl::OkStatus() : InputChanged();
    };
    return output;
  }
}

}  // namespace bmpsan

#include "inspect/preview.h"

#include <algorithm>

#include "decode/opened_picture.h"
#include "picture/expand.h"
#include "pipeline/output.h"
#include "pipeline/try.h"

namespace bmpsan {
namespace {

// Members can share their data, so the file's size does not bound their pixels.
constexpr uint64_t kMostPixelsOfMembers = uint64_t{1} << 24;

Options MostLenient(Options options) {
  options.strict = false;
  options.scrub = false;
  options.salvage = true;
  options.deny = {};
  options.allow = {Code::kPayloadInOutput};
  return options;
}

// Takes one picture through the stages that would write it alone. It has
// findings of its own, so that the faults of another cannot keep it from that.
absl::StatusOr<std::optional<Preview>> PreviewAlone(const Context& shared,
                                                    OpenedPicture& picture) {
  Findings findings(shared.options);
  const Context context = {shared.options, findings, shared.input,
                           shared.window, shared.budget};
  NullSink nowhere;
  PreviewSampler sampler(Preview::kMaxMemberSide);
  const absl::StatusOr<std::optional<Output>> output =
      MakeBitmap({.context = context,
                  .rules = RulesForPixels(context.options),
                  .sink = nowhere,
                  .observer = &sampler,
                  .scrubber = nullptr,
                  .search = nullptr},
                 picture);
  BMPSAN_TRY(output.status());
  return output->has_value() ? std::optional(sampler.Take()) : std::nullopt;
}

}  // namespace

absl::Status PreviewSampler::OnRows(const CanonicalHeader& header,
                                    uint32_t first_row, const Band& band) {
  const uint32_t width = header.format.width;
  const uint32_t step = (std::max(width, header.height) - 1) / max_side_ + 1;
  preview_.width = (width - 1) / step + 1;
  preview_.height = (header.height - 1) / step + 1;
  preview_.rgba.resize(size_t{4} * preview_.width * preview_.height);
  if (first_row == 0) sums_.assign(preview_.width, {});

  const RowExpander expander(header.format, header.palette, Channels::kRgba);
  const MutableBytes rgba = row_.Get(size_t{4} * width);
  for (uint32_t y = 0; y < band.rows; ++y) {
    expander.Expand(band.Row(y), rgba);
    Bytes rest = rgba;
    for (Sum& sum : sums_) {
      const Bytes pixels = rest.at_most(size_t{4} * step);
      sum.Add(pixels);
      rest.remove_prefix(pixels.size());
    }
    // Rows come from the bottom up, so this one completes its squares.
    const uint32_t from_top = header.height - 1 - (first_row + y);
    if (from_top % step == 0) FinishRow(from_top / step);
  }
  return absl::OkStatus();
}

void PreviewSampler::Sum::Add(Bytes pixels) {
  count += pixels.size() / 4;
  for (; !pixels.empty(); pixels.remove_prefix(4)) {
    const uint32_t opacity = pixels[3];
    for (size_t i = 0; i < 3; ++i) {
      colours[i] += uint64_t{pixels[i]} * opacity;
    }
    alpha += opacity;
  }
}

void PreviewSampler::FinishRow(size_t y) {
  const auto mean = [](uint64_t sum, uint64_t weight) {
    return static_cast<uint8_t>(weight == 0 ? 0 : (sum + weight / 2) / weight);
  };
  size_t at = 4 * y * preview_.width;
  for (Sum& sum : sums_) {
    for (const uint64_t colour : sum.colours) {
      preview_.rgba[at++] = mean(colour, sum.alpha);
    }
    preview_.rgba[at++] = mean(sum.alpha, sum.count);
    sum = {};
  }
}

absl::StatusOr<std::optional<Preview>> SalvagePreview(const Source& source,
                                                      const Options& options) {
  PreviewSampler sampler(Preview::kMaxSide);
  const absl::StatusOr<Outcome> outcome =
      Run(source, MostLenient(options), {.observer = &sampler});
  BMPSAN_TRY(outcome.status());
  return outcome->report.accepted() ? std::optional(sampler.Take())
                                    : std::nullopt;
}

absl::StatusOr<std::vector<std::optional<Preview>>> PreviewMembers(
    const Outcome& outcome, const Options& options) {
  std::vector<std::optional<Preview>> previews(
      std::min<size_t>(outcome.report.members.size(), Preview::kMaxMembers));
  if (outcome.report.verdict == Verdict::kOverLimit) return previews;

  // The call has paid for one pass over each picture, so it can afford another.
  // The third-party parsers charge as they run, to a budget of their own.
  const Options lenient = MostLenient(options);
  Findings discarded(lenient);
  InputFile& file = *outcome.file;
  WorkBudget budget(file.input().size());
  const Context context = {lenient, discarded, file.input(), file.window(),
                           budget};
  ProfileOpener profiles(context);
  uint64_t pixels_left = kMostPixelsOfMembers;
  for (uint32_t member = 0; member < previews.size(); ++member) {
    const Picture* picture = outcome.layout.PictureOf(member);
    if (picture == nullptr) continue;
    const uint64_t pixels = DimensionsOf(picture->image).pixels();
    if (pixels > pixels_left) continue;
    pixels_left -= pixels;
    StreamLengths streams;
    OpenedPicture opened =
        OpenedPicture::Open(context, *picture, profiles, streams);
    if (budget.exceeded()) break;
    if (!opened.has_pixels()) continue;
    absl::StatusOr<std::optional<Preview>> preview =
        PreviewAlone(context, opened);
    BMPSAN_TRY(preview.status());
    previews[member] = *std::move(preview);
  }
  return previews;
}

}  // namespace bmpsan

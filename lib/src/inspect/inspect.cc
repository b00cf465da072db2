#include "bmpsan/inspect.h"

#include <algorithm>
#include <array>
#include <utility>

#include "bytes/span.h"
#include "decode/rle_validator.h"
#include "inspect/byte_map.h"
#include "parse/parse.h"
#include "picture/expand.h"
#include "pipeline/pipeline.h"
#include "pipeline/try.h"
#include "report/wording.h"

namespace bmpsan {
namespace {

RleCommand ToPublicCommand(const RawRleCommand& raw,
                           const RowStream::Cursor& cursor) {
  RleCommand command = {.kind = raw.kind,
                        .offset = raw.range.offset,
                        .length = static_cast<uint32_t>(raw.range.length),
                        .x = cursor.x,
                        .y = cursor.y,
                        .count = raw.count};
  Reader operand = raw.operand;
  if (raw.kind == RleCommand::Kind::kRepeat) {
    command.value = operand.Number(3);
  } else if (raw.kind == RleCommand::Kind::kDelta) {
    command.dx = operand.U8();
    command.dy = operand.U8();
  }
  return command;
}

// Scales the picture down by a whole factor. Each pixel of the preview is the
// average of a square, so a dithered scan shows as grey.
class PreviewSampler final : public RowObserver {
 public:
  absl::Status OnRows(const CanonicalHeader& header, uint32_t first_row,
                      const Band& band) override {
    const uint32_t width = header.format.width;
    const uint32_t step =
        (std::max(width, header.height) - 1) / Preview::kMaxSide + 1;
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

  Preview Take() { return std::move(preview_); }

 private:
  // Colours are weighted by their alpha.
  struct Sum {
    void Add(Bytes pixels) {
      count += pixels.size() / 4;
      for (; !pixels.empty(); pixels.remove_prefix(4)) {
        const uint32_t opacity = pixels[3];
        for (size_t i = 0; i < 3; ++i) {
          colours[i] += uint64_t{pixels[i]} * opacity;
        }
        alpha += opacity;
      }
    }

    std::array<uint64_t, 3> colours = {};
    uint64_t alpha = 0;
    uint64_t count = 0;
  };

  void FinishRow(size_t y) {
    const auto mean = [](uint64_t sum, uint64_t weight) {
      return static_cast<uint8_t>(weight == 0 ? 0
                                              : (sum + weight / 2) / weight);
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

  Preview preview_;
  std::vector<Sum> sums_;  // For the row of the preview that is being made.
  Buffer row_;
};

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

absl::string_view Name(RleCommand::Kind kind) {
  return NameOf(kind,
                {"repeat", "literal", "delta", "end-of-row", "end-of-bitmap"});
}

absl::Status ListRleCommands(const Source& source, const Options& options,
                             absl::FunctionRef<void(const RleCommand&)> visit) {
  Findings findings(options);
  const std::unique_ptr<InputFile> file = Open(source, options, findings);
  const Layout layout = Parse(*file, options, findings);
  const absl::Status& status = file->input().status();
  const Picture* picture = layout.chosen_picture();
  if (picture == nullptr || !IsRle(picture->image.compression)) return status;

  RleValidator validator(picture->primary(), file->input());
  RowStream::Cursor cursor = {picture->primary().pixels.offset};
  while (!cursor.ended && status.ok()) {
    validator.Step(cursor, [&](RawRleCommand command) {
      command.range = file->AsReceived(command.range);
      const bool is_fragment = command.cut_short && command.count == 0;
      if (status.ok() && !is_fragment) visit(ToPublicCommand(command, cursor));
    });
  }
  return status;
}

}  // namespace bmpsan

#include "bmpsan/inspect.h"

#include <utility>

#include "bmpsan/bmpsan.h"
#include "decode/rle_validator.h"
#include "inspect/byte_map.h"
#include "inspect/inspect_pipeline.h"
#include "inspect/preview.h"
#include "parse/parse.h"
#include "pipeline/pipeline.h"
#include "pipeline/try.h"
#include "png/encoder.h"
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

// Whether defusing is all that a refused file lacks.
absl::StatusOr<bool> IsAcceptedIfDefused(const Source& source, Options options,
                                         const Report& report) {
  const Diagnostic* payload = report.Find(Code::kPayloadInOutput);
  if (options.defuse || payload == nullptr || !payload->refuses) return false;
  options.defuse = true;
  const absl::StatusOr<Outcome> outcome = Run(source, options, {});
  BMPSAN_TRY(outcome.status());
  return outcome->report.accepted();
}

}  // namespace

absl::StatusOr<Inspection> InspectPipeline(const Source& source,
                                           const Options& options) {
  // The preview shows the picture, and not its scrubbed copy.
  PreviewSampler sampler(Preview::kMaxSide);
  absl::StatusOr<Outcome> outcome =
      Run(source, options, {.observer = options.scrub ? nullptr : &sampler});
  BMPSAN_TRY(outcome.status());
  auto& [report, file, layout, parts] = *outcome;
  std::vector<Range> ranges = MapBytes(*file, layout, parts);
  absl::StatusOr<std::vector<std::optional<Preview>>> member_previews =
      PreviewMembers(*outcome, options);
  BMPSAN_TRY(member_previews.status());
  BMPSAN_TRY(file->input().status());

  absl::StatusOr<std::optional<Preview>> preview =
      report.accepted() && !options.scrub ? std::optional(sampler.Take())
                                          : SalvagePreview(source, options);
  BMPSAN_TRY(preview.status());
  const absl::StatusOr<bool> if_defused =
      IsAcceptedIfDefused(source, options, report);
  BMPSAN_TRY(if_defused.status());
  return Inspection{std::move(report), std::move(ranges), *std::move(preview),
                    *std::move(member_previews), *if_defused};
}

absl::string_view Name(Part part) {
  return NameOf(part, {"array-header", "file-header", "info-header", "masks",
                       "palette", "pixels", "profile", "padding", "gap",
                       "trailer", "unread", "icon-directory"});
}

absl::StatusOr<Inspection> Inspect(const Source& source,
                                   const Options& options) {
  return png::InspectWithEncoder(
      options,
      [&](const Options& for_map) { return InspectPipeline(source, for_map); },
      [&] { return Check(source, options); });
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

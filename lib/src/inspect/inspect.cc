#include "bmpsan/inspect.h"

#include <utility>

#include "decode/rle_command.h"
#include "decode/rle_judge.h"
#include "inspect/byte_map.h"
#include "inspect/preview.h"
#include "parse/parse.h"
#include "pipeline/run.h"
#include "pipeline/try.h"
#include "report/names.h"

namespace bmpsan {
namespace {

bool IsRle(Compression compression) {
  return compression == Compression::kRle4 ||
         compression == Compression::kRle8 ||
         compression == Compression::kRle24;
}

RleCommand Publish(const RawRleCommand& raw, const RowStream::Cursor& cursor) {
  RleCommand command = {.kind = raw.kind,
                        .offset = raw.place.offset,
                        .length = static_cast<uint32_t>(raw.place.length),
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

}  // namespace

absl::string_view Name(Part part) {
  return NameOf(
      part, {"array-header", "file-header", "info-header", "masks", "palette",
             "pixels", "profile", "padding", "gap", "trailer", "unread"});
}

absl::string_view Name(RleCommand::Kind kind) {
  return NameOf(kind,
                {"repeat", "literal", "delta", "end-of-row", "end-of-bitmap"});
}

absl::StatusOr<Inspection> Inspect(const Source& source,
                                   const Options& options) {
  Context context(source, options);
  const Layout layout = Parse(context);
  absl::StatusOr<Report> report = Run(context, layout, {});
  BMPSAN_TRY(report.status());
  std::vector<Range> ranges = MapBytes(context, layout);
  BMPSAN_TRY(context.input.status());
  absl::StatusOr<std::optional<Preview>> preview = MakePreview(source, options);
  BMPSAN_TRY(preview.status());
  return Inspection{*std::move(report), std::move(ranges), *std::move(preview)};
}

absl::Status ListRleCommands(const Source& source, const Options& options,
                             absl::FunctionRef<void(const RleCommand&)> visit) {
  Context context(source, options);
  const Layout layout = Parse(context);
  const Picture* picture = layout.chosen_picture();
  if (picture == nullptr || !IsRle(picture->image.compression)) {
    return context.input.status();
  }
  const Bitmap& bitmap = picture->primary();
  Window window(context.input, context.input.band_size());
  RleJudge judge(bitmap.image);
  for (RowStream::Cursor cursor = {bitmap.pixels.offset}; !cursor.ended;) {
    Reader bytes = window.ViewAtLeast(cursor.position, kLongestRleCommand);
    BMPSAN_TRY(context.input.status());
    const RawRleCommand command =
        TakeRleCommand(bytes, bitmap.image.bits_per_pixel);
    if (!command.cut_short || command.count > 0)
      visit(Publish(command, cursor));
    judge.Follow(command, cursor);
  }
  return absl::OkStatus();
}

}  // namespace bmpsan

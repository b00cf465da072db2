#include "bmpsan/inspect.h"
#include "decode/rle_validator.h"
#include "parse/parse.h"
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

}  // namespace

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

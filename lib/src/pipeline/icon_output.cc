// Takes the members of a Windows icon to a canonical icon. That is small, and
// each mask depends on its pixels, so it is made whole in memory.

#include <memory>
#include <utility>

#include "picture/expand.h"
#include "pipeline/output.h"
#include "pipeline/try.h"
#include "write/canonical_icon.h"

namespace bmpsan {
namespace {

CanonicalHeader HeaderOfMember(const ImageInfo& image) {
  return {
      .format = {image.width, 32}, .height = image.height, .resolution = {}};
}

// Decodes one member into `pixels`, and reports its faults.
void DecodeMember(const OutputRequest& request, OpenedPicture& opened,
                  MutableBytes pixels) {
  const Picture& picture = opened.picture();
  const std::unique_ptr<Decoder> decoder = opened.StartPass();
  const Band decoded = decoder->Next(picture.image.height);
  const RowExpander expander(decoded.format, picture.palette(),
                             Channels::kBgra);
  BandBuilder expanded;
  const Band bgra = expanded.Map(decoded, 32, [&](Bytes in, MutableBytes out) {
    expander.Expand(in, out);
  });
  const BitmapPlan plan = {.header = HeaderOfMember(picture.image),
                           .transform = opened.transform()};
  RowConverter converter(plan, request.scrubber);
  CopyBytes(converter.Convert(bgra).bytes, pixels);
  decoder->Finish(request.context.findings);  // It holds no compressed stream.
  ReportClearedRows(request.context, picture, converter.cleared());
}

// Returns whether any value has moved. A mask is defused with its pixels, since
// its zeros could end a magic number. None of its own bytes can be banned.
bool DefuseMembers(const IconPlan& plan, CanonicalIcon& icon) {
  RowDefuser defuser(plan.defusal.value().banned);
  for (size_t index = 0; index < plan.members.size(); ++index) {
    const MutableBytes rows = icon.PixelsAndMask(index);
    CopyBytes(defuser.Defuse(rows, /*is_last=*/true), rows);
  }
  return defuser.moved_any();
}

absl::Status WriteWhole(Bytes file, Sink& sink) {
  BMPSAN_TRY(sink.Begin(file.size()));
  return sink.Write(file);
}

std::vector<OutputPayload> SearchIcon(const Context& context,
                                      Span<OpenedPicture> members,
                                      const CanonicalIcon& icon) {
  StreamScanner scanner;
  scanner.Feed(icon.bytes());
  scanner.Finish();
  return ReportPayloadsInOutput(
      context, scanner.hits(), {}, [&](const Hit& hit) {
        size_t index = 0;
        while (index + 1 < members.size() &&
               icon.PixelsOffset(index + 1) <= hit.range.offset) {
          ++index;
        }
        const Picture& picture = members[index].picture();
        return WrittenRows{
            picture, {picture.image.width, 32}, icon.PixelsOffset(index)};
      });
}

}  // namespace

absl::StatusOr<std::optional<Output>> MakeIcon(const OutputRequest& request,
                                               Span<OpenedPicture> members) {
  const Context& context = request.context;
  Output output;
  std::vector<Dimensions> sides;
  bool drops_resolution = false;
  for (const OpenedPicture& member : members) {
    const Bitmap& bitmap = member.picture().primary();
    sides.push_back(DimensionsOf(member.picture().image));
    output.info.members.push_back(bitmap.member);
    drops_resolution |= bitmap.resolution.x != 0;
  }
  const IconPlan plan = PlanIcon(std::move(sides), request.rules);

  CanonicalIcon icon(plan.members);
  for (size_t index = 0; index < members.size(); ++index) {
    if (members[index].has_pixels()) {
      DecodeMember(request, members[index], icon.Pixels(index));
    }
  }
  BMPSAN_TRY(context.input.status());
  icon.BuildMasks(plan.defusal.has_value());
  if (request.observer != nullptr) {
    const CanonicalHeader largest =
        HeaderOfMember(members.back().picture().image);
    BMPSAN_TRY(request.observer->OnRows(
        largest, 0,
        {largest.format, largest.height, icon.Pixels(members.size() - 1)}));
  }

  if (plan.defusal) {
    output.is_defused = true;
    if (DefuseMembers(plan, icon)) {
      output.info.changes.push_back(Change::kColoursMoved);
    }
    if (plan.defusal->header_cannot_be_defused) {
      ReportUnsafeHeader(context, {0, kIconHeaderSize},
                         "an icon of these sizes");
    }
  } else if (request.rules.searches) {
    output.payloads = SearchIcon(context, members, icon);
  }
  if (drops_resolution) {
    output.info.changes.push_back(Change::kResolutionDropped);
  }
  output.info.size = icon.bytes().size();
  output.info.bits_per_pixel = 32;
  output.equals_input = InputMatches(context, output.info.size, icon.bytes());
  output.deliver = [&request, icon = std::move(icon)] {
    return WriteWhole(icon.bytes(), request.sink);
  };
  return output;
}

}  // namespace bmpsan

#include "pipeline/icon_rewriter.h"

#include <algorithm>

#include "decode/embedded.h"
#include "picture/expand.h"
#include "pipeline/try.h"

namespace bmpsan {
namespace {

std::vector<Dimensions> SidesOfAll(
    const std::vector<const Picture*>& pictures) {
  std::vector<Dimensions> sides;
  sides.reserve(pictures.size());
  for (const Picture* each : pictures)
    sides.push_back(DimensionsOf(each->image));
  return sides;
}

}  // namespace

CanonicalHeader IconRewriter::Member::header() const {
  return {.format = {picture->image.width, 32},
          .height = picture->image.height,
          .resolution = {}};
}

Band IconRewriter::Member::AsBand(Bytes pixels) const {
  return {{picture->image.width, 32}, picture->image.height, pixels};
}

IconRewriter::IconRewriter(Context& context,
                           const std::vector<const Picture*>& pictures)
    : context_(context), icon_(SidesOfAll(pictures)) {
  for (const Picture* picture : pictures) members_.push_back({picture});
}

void IconRewriter::Decode(Member& member) {
  const Picture& picture = *member.picture;
  member.bgra.resize(ClampToSize(4 * DimensionsOf(picture.image).pixels()));
  member.transform = TransformOf(context_, picture.primary());
  auto rgba = DecodeEmbedded(context_, picture.primary());
  if (!rgba) return;

  const auto decoder = OpenPicture(picture, {context_.input, *rgba});
  const Band band = decoder->Next(picture.image.height);
  const RowExpander expander(band.format, PaletteOf(picture));
  const size_t row_size = size_t{4} * band.format.width;
  for (uint32_t y = 0; y < band.rows; ++y) {
    expander.ToFourBytes(band.Row(y),
                         Span(member.bgra).subspan(y * row_size, row_size));
  }
  decoder->Finish(context_);
}

absl::StatusOr<Hits> IconRewriter::Render(const std::optional<Defusal>& defusal,
                                          bool is_first) {
  for (size_t index = 0; index < members_.size(); ++index) {
    const Member& member = members_[index];
    std::optional<Scrubber::Key> scrub_key;
    if (context_.options.scrub) {
      const absl::StatusOr<Scrubber::Key> key = Scrubber::DrawKey();
      BMPSAN_TRY(key.status());
      scrub_key = *key;
    }
    const Plan plan = {.header = member.header(),
                       .reindex = std::nullopt,
                       .transform = member.transform.get(),
                       .defusal = defusal};
    RowWriter writer(plan, scrub_key);
    Reader(writer.Write(member.AsBand(member.bgra)).bytes)
        .CopyTo(icon_.Pixels(index));
    const RowWriter::ClearedRows& cleared = writer.cleared();
    if (is_first && cleared.count > 0) {
      ReportClearedRows(
          context_, cleared.count,
          RangeOfRow(context_, member.picture->primary(), cleared.lowest));
    }
  }
  const Bytes bytes = icon_.Finish(defusal.has_value());
  Scanner scanner;
  scanner.Scan(Reader(bytes), bytes.size());
  scanner.Finish();
  return scanner.hits();
}

ByteRange IconRewriter::SourceOf(const Hit& hit) const {
  size_t index = members_.size() - 1;
  while (index > 0 && icon_.PixelsOffset(index) > hit.range.offset) --index;
  const Picture& picture = *members_[index].picture;
  const uint64_t row =
      SaturatingSub(hit.range.offset, icon_.PixelsOffset(index)) /
      RowBytes(picture.image.width, 32);
  return RangeOfRow(
      context_, picture.primary(),
      static_cast<uint32_t>(std::min<uint64_t>(row, picture.image.height - 1)));
}

absl::Status IconRewriter::Judge(InputScan& /*scan*/, Targets targets) {
  for (Member& member : members_) Decode(member);
  BMPSAN_TRY(context_.input.status());

  std::optional<Defusal> defusal;
  if (context_.options.defuse) defusal = DefuseIcon(icon_);
  if (defusal && defusal->header_is_payload) {
    ReportSpellingHeader(context_, "an icon of these sizes",
                         {0, kIconHeaderSize});
  }
  absl::StatusOr<Hits> payloads = Render(defusal, /*is_first=*/true);
  for (int attempt = 1; context_.options.scrub && payloads.ok() && *payloads &&
                        attempt < kScrubAttempts;
       ++attempt) {
    payloads = Render(defusal, /*is_first=*/false);
  }
  BMPSAN_TRY(payloads.status());
  if (*payloads) {
    ReportPayloads(context_, *payloads, SourceOf(payloads->first()));
  }

  if (context_.findings.refused()) return absl::OkStatus();
  if (targets.observer != nullptr) {
    const Member& largest = members_.back();
    BMPSAN_TRY(targets.observer->See(
        largest.header(), 0,
        largest.AsBand(icon_.Pixels(members_.size() - 1))));
  }
  return targets.sink != nullptr ? WriteTo(*targets.sink) : absl::OkStatus();
}

absl::Status IconRewriter::WriteTo(Sink& sink) {
  BMPSAN_TRY(sink.Begin(icon_.bytes().size()));
  return sink.Write(icon_.bytes());
}

OutputInfo IconRewriter::output() const {
  OutputInfo output = {icon_.bytes().size(), 32};
  for (const Member& member : members_) {
    output.members.push_back(member.picture->primary().member);
  }
  return output;
}

bool IconRewriter::InputIsCanonical() {
  const Bytes bytes = icon_.bytes();
  return !context_.options.scrub && context_.input.size() == bytes.size() &&
         Window(context_.input).View(0, bytes.size()).Equals(bytes);
}

}  // namespace bmpsan

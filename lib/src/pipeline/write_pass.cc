#include "pipeline/write_pass.h"

#include <algorithm>

#include "absl/strings/str_format.h"
#include "picture/expand.h"
#include "pipeline/try.h"
#include "report/wording.h"
#include "write/canonical_icon.h"
#include "write/row_writer.h"

namespace bmpsan {
namespace {

// Finds the input's bytes for a hit in the output, where the rows of `picture`
// begin at `rows_offset`.
OutputPayload Locate(const Hit& hit, uint64_t rows_offset, RowFormat format,
                     const Picture& picture, const Input& input) {
  const uint64_t offset = SaturatingSub(hit.range.offset, rows_offset);
  const Bitmap& bitmap = picture.primary();
  const auto y = static_cast<uint32_t>(
      std::min<uint64_t>(offset / format.stride(), picture.image.height - 1));
  const ByteRange row = RangeOfRow(bitmap, y, input);
  uint64_t into_row = 0;
  if (IsUncompressed(bitmap.image.compression)) {
    const uint64_t bit = offset % format.stride() * 8;
    const uint32_t depth = bitmap.image.bits_per_pixel;
    into_row =
        (bit / format.depth * depth + (depth >= 24 ? bit % format.depth : 0)) /
        8;
  }
  return {
      {hit.kind, row.offset + std::min(into_row, SaturatingSub(row.length, 1))},
      row,
      /*in_rows=*/hit.range.offset >= rows_offset};
}

// Reports the signatures in the output, or else those that defusing has
// destroyed. `locate` gives the OutputPayload for a hit.
void ReportPayloads(const Context& context, const Hits& hits,
                    bool removed_by_defusing, auto locate, PassResult& result) {
  // `payload-defused` is left out if the output still has a signature. It is
  // also left out if the input is a defused output, whose biSizeImage or AND
  // masks could spell something if they were put back.
  if (!hits ||
      (removed_by_defusing && (result.has_payload || result.equals_input))) {
    return;
  }
  for (const Hit& hit : hits.listed()) {
    ByteRange& row = result.payloads.emplace_back(locate(hit)).row;
    for (const StreamLength& stream : result.streams) {
      if (stream.bitmap->pixels.offset == row.offset) {
        row.length = std::clamp<uint64_t>(stream.length, 1, row.length);
      }
    }
  }
  const absl::string_view kind = DescribePayload(hits.first().kind);
  Finding finding = {.range = result.payloads.front().row,
                     .count = hits.count()};
  if (removed_by_defusing) {
    context.findings.Add(Code::kPayloadDefused, finding,
                         absl::StrFormat("the pixels spell the signature of "
                                         "%s, which --defuse has destroyed",
                                         kind));
    return;
  }
  finding.found = ClampToSigned(hits.first().range.offset);
  context.findings.Add(
      Code::kPayloadInOutput, finding,
      absl::StrFormat("the output would hold the signature of %s; %s", kind,
                      context.options.defuse
                          ? "it lies in the header, where --defuse cannot reach"
                          : "--defuse destroys it"));
}

std::vector<Change> ListChanges(const WriteJob& job, uint32_t depth,
                                bool defused_any) {
  const ChangeSet& planned = job.plan.changes;
  bool depth_raised = false;
  bool resolution_dropped = planned.resolution_dropped;
  for (const OpenedPicture& source : job.pictures.sources) {
    const Picture& picture = source.picture();
    depth_raised |= !IsEmbedded(picture.image.compression) &&
                    picture.image.bits_per_pixel < depth;
    resolution_dropped |=
        job.pictures.as_icon && picture.primary().resolution.x != 0;
  }
  std::vector<Change> changes;
  if (planned.colours_moved || defused_any || job.context.options.scrub) {
    changes.push_back(Change::kColoursMoved);
  }
  if (depth_raised) changes.push_back(Change::kDepthRaised);
  if (planned.palette_renumbered) changes.push_back(Change::kPaletteRenumbered);
  if (resolution_dropped) changes.push_back(Change::kResolutionDropped);
  return changes;
}

void ReportClearedRows(const Context& context, const Picture& picture,
                       const RowWriter::ClearedRows& cleared) {
  if (cleared.count == 0) return;
  const uint32_t first_in_file =
      picture.image.top_down ? cleared.highest : cleared.lowest;
  context.findings.Add(
      Code::kColourUnderTransparency,
      {.range = RangeOfRow(picture.primary(), first_in_file, context.input),
       .count = cleared.count},
      "some fully transparent pixels have a colour");
}

bool InputBeginsWith(const Context& context, Bytes bytes) {
  for (uint64_t offset = 0; !bytes.empty();) {
    const Bytes band = bytes.at_most(context.input.band_size());
    if (!context.window.View(offset, band.size()).Equals(band)) return false;
    offset += band.size();
    bytes.remove_prefix(band.size());
  }
  return true;
}

void ReportAlpha(const WriteJob& job, const RowWriter& writer) {
  const Picture& picture = job.pictures.sources.front().picture();
  if (job.stats.alpha() == PixelStats::Alpha::kAllZero) {
    ReportAlphaAllZero(picture.primary(), job.context.input,
                       job.context.findings);
  }
  ReportClearedRows(job.context, picture, writer.cleared());
}

// Scans the BMP that would have been written without `defuse`, and drops it.
class UndefusedScan {
 public:
  UndefusedScan(const Plan& plan, InputScan& input_scan)
      : header_(plan.header),
        writer_(plan, nullptr),
        sink_(nullptr, input_scan, {}) {}

  absl::Status Begin() {
    BMPSAN_TRY(sink_.Begin(CanonicalSize(header_.format, header_.height)));
    return sink_.Write(HeaderBytes(header_).bytes());
  }

  // In direct colour, its rows are those that are about to be defused.
  absl::Status Add(const Band& decoded, const Band& before_defusing) {
    return sink_.Write(format().indexed() ? writer_.Convert(decoded).bytes
                                          : before_defusing.bytes);
  }

  RowFormat format() const { return header_.format; }
  const Hits& hits() const { return sink_.hits(); }

 private:
  const CanonicalHeader& header_;
  RowWriter writer_;
  ScanningSink sink_;
};

// With the same headers and palette, the rows that are written can differ from
// the input's in four ways: indexes are renumbered, values are defused, padding
// is cleared, or the colour of a transparent pixel is.
bool BitmapEqualsInput(const WriteJob& job, const RowWriter& writer,
                       Bytes header_bytes, uint64_t size) {
  return job.context.input.size() == size && !job.plan.reindex &&
         !writer.defused_any() &&
         !job.context.findings.Has(Code::kPaddingNotZero) &&
         !job.context.findings.Has(Code::kColourUnderTransparency) &&
         InputBeginsWith(job.context, header_bytes);
}

absl::StatusOr<PassResult> WriteBitmap(const WriteJob& job,
                                       const PassOptions& options,
                                       Scrubber* scrubber) {
  const Input& input = job.context.input;
  const CanonicalHeader& header = job.plan.header;
  const HeaderBytes header_bytes(header);
  const uint64_t size = CanonicalSize(header.format, header.height);
  ScanningSink sink(
      options.destination.sink, job.input_scan,
      {options.allows_payload,
       job.plan.defusal ? header_bytes.bytes().size() : kSaturated});
  BMPSAN_TRY(sink.Begin(size));
  BMPSAN_TRY(sink.Write(header_bytes.bytes()));

  std::optional<UndefusedScan> undefused;
  if (job.undefused_plan && options.is_first_pass) {
    BMPSAN_TRY(undefused.emplace(*job.undefused_plan, job.input_scan).Begin());
  }

  OpenedPicture& source = job.pictures.sources.front();
  const std::unique_ptr<Decoder> decoder = source.StartPass();
  const uint32_t band_rows = BandRows(input, source.picture().image);
  RowWriter writer(job.plan, scrubber);
  PixelStats recount = job.stats.Blank();
  for (uint32_t row = 0; row < header.height; row += band_rows) {
    const Band decoded =
        decoder->Next(std::min(band_rows, header.height - row));
    BMPSAN_TRY(input.CheckCancelled());
    if (input.can_change()) {
      // Rows that the plan was not made for would give a file that is not
      // canonical.
      recount.Add(decoded);
      const bool is_last = row + decoded.rows == header.height;
      if (recount.depth() != job.stats.depth() ||
          (is_last && !recount.Agrees(job.stats))) {
        return InputChanged();
      }
    }
    const Band converted = writer.Convert(decoded);
    if (undefused) BMPSAN_TRY(undefused->Add(decoded, converted));
    const Band band = writer.Defuse(converted);
    BMPSAN_TRY(sink.Write(band.bytes));
    if (RowObserver* observer = options.destination.observer) {
      BMPSAN_TRY(observer->OnRows(header, row, band));
    }
  }

  PassResult result = {.has_payload = static_cast<bool>(sink.hits())};
  if (!options.is_first_pass) return result;
  result.streams = decoder->Finish(job.context.findings);
  ReportAlpha(job, writer);
  result.output = {
      .size = size,
      .bits_per_pixel = header.format.depth,
      .changes = ListChanges(job, header.format.depth, writer.defused_any())};
  result.equals_input =
      BitmapEqualsInput(job, writer, header_bytes.bytes(), size);
  const auto report = [&](const Hits& hits, bool removed_by_defusing,
                          RowFormat format) {
    const auto locate = [&](const Hit& hit) {
      return Locate(hit, PixelDataOffset(format), format, source.picture(),
                    input);
    };
    ReportPayloads(job.context, hits, removed_by_defusing, locate, result);
  };
  report(sink.hits(), /*removed_by_defusing=*/false, header.format);
  if (undefused) {
    report(undefused->hits(), /*removed_by_defusing=*/true,
           undefused->format());
  }
  return result;
}

CanonicalHeader HeaderOfMember(const ImageInfo& image) {
  return {
      .format = {image.width, 32}, .height = image.height, .resolution = {}};
}

// Decodes one member of an icon, all at once since it is small, into `pixels`.
void DecodeMemberInto(const WriteJob& job, OpenedPicture& source,
                      const PassOptions& options, Scrubber* scrubber,
                      MutableBytes pixels) {
  const Picture& picture = source.picture();
  const std::unique_ptr<Decoder> decoder = source.StartPass();
  const Band decoded = decoder->Next(picture.image.height);
  const RowExpander expander(decoded.format, picture.palette(),
                             Channels::kBgra);
  BandBuilder expanded;
  const Plan plan = {.header = HeaderOfMember(picture.image),
                     .transform = source.transform()};
  RowWriter writer(plan, scrubber);
  const Band bgra = expanded.Map(decoded, 32, [&](Bytes in, MutableBytes out) {
    expander.Expand(in, out);
  });
  CopyBytes(writer.Convert(bgra).bytes, pixels);
  if (!options.is_first_pass) return;
  decoder->Finish(job.context.findings);  // It holds no compressed stream.
  ReportClearedRows(job.context, picture, writer.cleared());
}

OutputPayload LocateInIcon(const WriteJob& job, const CanonicalIcon& icon,
                           const Hit& hit) {
  size_t index = job.pictures.sources.size() - 1;
  while (index > 0 && icon.PixelsOffset(index) > hit.range.offset) --index;
  const Picture& picture = job.pictures.sources[index].picture();
  return Locate(hit, icon.PixelsOffset(index), {picture.image.width, 32},
                picture, job.context.input);
}

// Returns whether any value has moved.
bool DefuseMembers(const ByteSet& banned, size_t count, CanonicalIcon& icon) {
  Buffer buffer;
  bool moved = false;
  for (size_t index = 0; index < count; ++index) {
    const MutableBytes defused = buffer.Get(icon.Pixels(index).size());
    moved |= BestKernels().defuse(banned, icon.Pixels(index), defused);
    CopyBytes(defused, icon.Pixels(index));
  }
  return moved;
}

// An icon is made whole in memory, since each mask depends on its pixels.
absl::StatusOr<PassResult> WriteIcon(const WriteJob& job,
                                     const PassOptions& options,
                                     Scrubber* scrubber) {
  const Context& context = job.context;
  std::vector<OpenedPicture>& sources = job.pictures.sources;
  CanonicalIcon icon(job.plan.icon_members);
  PassResult result = {.output = {icon.bytes().size(), 32}};
  for (size_t index = 0; index < sources.size(); ++index) {
    OpenedPicture& source = sources[index];
    result.output.members.push_back(source.picture().primary().member);
    if (source.has_pixels()) {
      DecodeMemberInto(job, source, options, scrubber, icon.Pixels(index));
    }
  }
  BMPSAN_TRY(context.input.status());
  ScanningSink undefused(nullptr, job.input_scan, {});
  bool defused_any = false;
  if (job.plan.defusal) {
    BMPSAN_TRY(undefused.Begin(icon.bytes().size()));
    BMPSAN_TRY(undefused.Write(icon.BuildMasks(/*defuse=*/false)));
    defused_any = DefuseMembers(job.plan.defusal->banned, sources.size(), icon);
  }
  const Bytes bytes = icon.BuildMasks(job.plan.defusal.has_value());

  const Destination destination =
      context.findings.refused() ? Destination() : options.destination;
  ScanningSink sink(destination.sink, job.input_scan, {options.allows_payload});
  BMPSAN_TRY(sink.Begin(bytes.size()));
  BMPSAN_TRY(sink.Write(bytes));
  if (destination.observer != nullptr && !sink.blocked()) {
    const CanonicalHeader largest =
        HeaderOfMember(sources.back().picture().image);
    BMPSAN_TRY(destination.observer->OnRows(
        largest, 0,
        {largest.format, largest.height, icon.Pixels(sources.size() - 1)}));
  }

  result.has_payload = static_cast<bool>(sink.hits());
  if (!options.is_first_pass) return result;
  result.output.changes = ListChanges(job, 32, defused_any);
  result.equals_input =
      context.input.size() == bytes.size() && InputBeginsWith(context, bytes);
  const auto locate = [&](const Hit& hit) {
    return LocateInIcon(job, icon, hit);
  };
  ReportPayloads(context, sink.hits(), /*removed_by_defusing=*/false, locate,
                 result);
  ReportPayloads(context, undefused.hits(), /*removed_by_defusing=*/true,
                 locate, result);
  return result;
}

}  // namespace

absl::StatusOr<PassResult> WritePass(const WriteJob& job,
                                     const PassOptions& options) {
  const std::unique_ptr<Scrubber> scrubber =
      job.context.options.scrub ? std::make_unique<Scrubber>(options.scrub_key)
                                : nullptr;
  return (job.pictures.as_icon ? WriteIcon : WriteBitmap)(job, options,
                                                          scrubber.get());
}

absl::Status InputChanged() {
  return absl::AbortedError("the file changed while it was read");
}

}  // namespace bmpsan

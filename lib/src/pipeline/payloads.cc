#include "pipeline/payloads.h"

#include <algorithm>

#include "absl/strings/str_format.h"
#include "decode/decoder.h"
#include "report/wording.h"

namespace bmpsan {
namespace {

// Finds the input's bytes for a hit in the output.
OutputPayload Locate(const Hit& hit, const WrittenRows& rows,
                     const StreamLengths& streams, const Input& input) {
  const uint64_t offset = SaturatingSub(hit.range.offset, rows.offset);
  const RowFormat format = rows.format;
  const Bitmap& bitmap = rows.picture.primary();
  const auto y = static_cast<uint32_t>(std::min<uint64_t>(
      offset / format.stride(), rows.picture.image.height - 1));
  ByteRange row = RangeOfRow(bitmap, y, input);
  uint64_t into_row = 0;
  if (IsUncompressed(bitmap.image.compression)) {
    const uint64_t bit = offset % format.stride() * 8;
    const uint32_t depth = bitmap.image.bits_per_pixel;
    into_row =
        (bit / format.depth * depth + (depth >= 24 ? bit % format.depth : 0)) /
        8;
  } else {
    row.length = std::max<uint64_t>(PixelDataOf(bitmap, streams).length, 1);
  }
  return {
      {hit.kind, row.offset + std::min(into_row, SaturatingSub(row.length, 1))},
      row};
}

}  // namespace

std::vector<OutputPayload> ReportPayloadsInOutput(
    const Context& context, const Hits& hits, const StreamLengths& streams,
    absl::FunctionRef<WrittenRows(const Hit&)> rows_of) {
  std::vector<OutputPayload> payloads;
  if (!hits) return payloads;
  const Hit first = hits.first();
  context.findings.Add(
      Code::kPayloadInOutput,
      {.range = Locate(first, rows_of(first), streams, context.input).row,
       .found = ClampToSigned(first.range.offset),
       .count = hits.count()},
      absl::StrFormat(
          "the output would hold the signature of %s; without %s, defusing "
          "destroys it",
          DescribePayload(first.kind),
          context.options.defuse ? "--keep-palette" : "--defuse=false"));
  for (const Hit& hit : hits.listed()) {
    const WrittenRows rows = rows_of(hit);
    if (hit.range.offset >= rows.offset) {
      payloads.push_back(Locate(hit, rows, streams, context.input));
    }
  }
  return payloads;
}

void ReportPayloadsInInput(const InputHits& hits, bool is_defused,
                           Findings& findings) {
  if (hits.all) {
    const Hit first = hits.all.first();
    findings.Add(
        Code::kPayloadInInput,
        {.range = first.range, .count = hits.all.count()},
        absl::StrFormat("the file holds the signature of %s at offset %d",
                        DescribePayload(first.kind), first.range.offset));
  }
  if (hits.in_pixels && is_defused) {
    const Hit first = hits.in_pixels.first();
    findings.Add(Code::kPayloadDefused,
                 {.range = first.range, .count = hits.in_pixels.count()},
                 absl::StrFormat("the pixels spell the signature of %s, which "
                                 "defusing has destroyed",
                                 DescribePayload(first.kind)));
  }
}

ByteRange PixelDataOf(const Bitmap& bitmap, const StreamLengths& streams) {
  const auto stream =
      std::ranges::find(streams, &bitmap, &StreamLength::bitmap);
  return stream != streams.end()
             ? ByteRange{bitmap.pixels.offset, stream->length}
             : bitmap.pixels;
}

std::vector<Payload> ListPayloads(InputFile& file, const Hits& in_input,
                                  Span<const OutputPayload> in_output) {
  std::vector<Payload> payloads;
  for (const Hit& hit : in_input.listed()) {
    payloads.push_back({hit.kind, hit.range.offset});
  }
  for (const OutputPayload& spelled : in_output) {
    const ByteRange row = file.AsReceived(spelled.row);
    const auto is_same = [&](const Hit& hit) {
      return hit.kind == spelled.payload.kind && row.contains(hit.range.offset);
    };
    if (std::ranges::any_of(in_input.listed(), is_same)) continue;
    payloads.push_back(
        {spelled.payload.kind,
         file.AsReceived(ByteRange{spelled.payload.offset, 0}).offset});
  }
  std::ranges::stable_sort(payloads, {}, &Payload::offset);
  payloads.resize(std::min(payloads.size(), Payload::kMaxListed));
  return payloads;
}

}  // namespace bmpsan

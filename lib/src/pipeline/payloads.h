// Turns the signatures that the searches have found into a report's terms.

#ifndef BMPSAN_PIPELINE_PAYLOADS_H_
#define BMPSAN_PIPELINE_PAYLOADS_H_

#include <cstdint>
#include <vector>

#include "absl/functional/function_ref.h"
#include "parse/context.h"
#include "parse/open.h"
#include "scan/input_search.h"

namespace bmpsan {

// Where the rows of a picture lie in the output.
struct WrittenRows {
  const Picture& picture;
  RowFormat format;
  uint64_t offset;
};

// A signature in the rows of an exact output, by its place in the input.
struct OutputPayload {
  Payload payload;
  ByteRange row;  // The input's bytes for the row in which it begins.
};

// Reports `payload-in-output`. `rows_of` gives the rows nearest to a hit.
std::vector<OutputPayload> ReportPayloadsInOutput(
    const Context& context, const Hits& hits, const StreamLengths& streams,
    absl::FunctionRef<WrittenRows(const Hit&)> rows_of);

// Reports `payload-in-input` and, for a defused output, `payload-defused`.
void ReportPayloadsInInput(const InputHits& hits, bool is_defused,
                           Findings& findings);

// Where the pixels of `bitmap` lie. A stream among `streams` has that length.
ByteRange PixelDataOf(const Bitmap& bitmap, const StreamLengths& streams);

// Lists the input's signatures, and those that appear only in the output.
std::vector<Payload> ListPayloads(InputFile& file, const Hits& in_input,
                                  Span<const OutputPayload> in_output);

}  // namespace bmpsan

#endif  // BMPSAN_PIPELINE_PAYLOADS_H_

// bmpsan checks an untrusted BMP and rewrites it from the picture alone.
//
//   bmpsan::MemorySource source(upload);
//   std::vector<uint8_t> clean;
//   bmpsan::VectorSink sink(clean);
//   absl::StatusOr<bmpsan::Report> report = bmpsan::Sanitize(source, sink);
//   if (report.ok() && report->accepted()) Store(clean);
//
// A bad file is never a failure: it is a Report. A status that is not OK means
// that the options exclude each other (kInvalidArgument), that the source or
// the sink failed, that the source changed while it was read
// (kAborted), or that bmpsan itself is at fault (kInternal).
//
// Every call is re-entrant. The library opens no file, starts no thread, prints
// nothing and keeps no state between calls.

#ifndef BMPSAN_BMPSAN_H_
#define BMPSAN_BMPSAN_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "absl/types/span.h"
#include "bmpsan/codes.h"
#include "bmpsan/io.h"
#include "bmpsan/options.h"
#include "bmpsan/report.h"

#pragma GCC visibility push(default)
namespace bmpsan {

// Says what is wrong with `source`, and what Sanitize would write.
absl::StatusOr<Report> Check(const Source& source, const Options& options = {});

// Gives the same report as Check and, if the file is accepted, writes the
// canonical file or a PNG, which by default cannot run as a script or open as
// an archive. Nothing stays in `sink` when the file is refused. After a failure
// a sink that can discard is empty, and any other holds less than a whole file.
absl::StatusOr<Report> Sanitize(const Source& source, Sink& sink,
                                const Options& options = {});

// What the headers alone say. There is no verdict, because no pixel was judged.
struct Headers {
  std::optional<ImageInfo> image;
  std::vector<ImageInfo> members;
  std::vector<Diagnostic> diagnostics;
};

// Reads the headers and palettes, in time that does not grow with the file.
//
// There are three exceptions, in which it may read the file through a few times
// to give the same answer as Check:
//   - it does not end where bfSize, an icon's directory or else its pixels say,
//     and is read for as long as it could be `text-mode-damage`. A bitmap that
//     is merely cut short by over 3 bytes is not;
//   - its length is exactly that of another row length, or of a whole palette
//     where bfOffBits cuts one short;
//   - a member of a Windows icon has only a part of its mask.
// `Limits::max_input_size` bounds them.
absl::StatusOr<Headers> Probe(const Source& source,
                              const Options& options = {});

struct Decoded {
  Report report;
  // Red, green, blue and straight alpha, top row first, with no padding. The
  // size is in `report.image`. Empty unless the file is accepted.
  std::vector<uint8_t> rgba;
};

// Gives the exact pixels, which are never defused, since they go to no file.
// The report is that of Check without what only a written file has: `output`,
// `canonical`, `payload-in-output` and `payload-defused`. This call holds the
// whole picture: `Limits::max_pixels` bounds its memory, at four bytes a pixel.
absl::StatusOr<Decoded> Decode(const Source& source,
                               const Options& options = {});

enum class PixelOrder : uint8_t { kRgba, kBgra };

// The caller's memory, for a picture at four bytes a pixel with straight alpha,
// top row first.
struct PixelBuffer {
  absl::Span<uint8_t> bytes;
  // From the start of one row to that of the next; 0 for no padding.
  size_t stride = 0;
  PixelOrder order = PixelOrder::kRgba;
};

// Decode, into a buffer that can serve one picture after another. Probe gives
// the size that it needs; kOutOfRange means that it is too small. No byte is
// touched but those of the pixels. After a refusal or a failure, whatever had
// been written is zero.
absl::StatusOr<Report> DecodeInto(const Source& source,
                                  const PixelBuffer& buffer,
                                  const Options& options = {});

// The library's release, such as "1.0.0".
absl::string_view Version();

}  // namespace bmpsan
#pragma GCC visibility pop

#endif  // BMPSAN_BMPSAN_H_

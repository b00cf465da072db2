// The promises of SECURITY.md, as checks that several targets share. Each one
// crashes if its promise is broken, or if the library returns any failure.

#ifndef BMPSAN_FUZZ_HARNESS_PROMISES_H_
#define BMPSAN_FUZZ_HARNESS_PROMISES_H_

#include "absl/strings/string_view.h"
#include "bmpsan/bmpsan.h"
#include "harness/io.h"
#include "harness/rng.h"
#include "harness/view.h"

namespace bmpsan::fuzz {

struct Sanitized {
  Report report;
  Bytes output;

  friend bool operator==(const Sanitized&, const Sanitized&) = default;
};

// Sanitizes; the sink must end up with the whole file or with nothing.
Sanitized SanitizeWhole(const Source& source, const Options& options,
                        bool can_discard = true);
void RequireAllOrNothing(const Report& report, const FakeSink& sink);

bool IsPrintable(absl::string_view text);

// The report keeps the rules of report.h, and its verdict follows from its
// diagnostics and the options.
void RequireWellFormedReport(const Report& report, const Options& options);

// An accepted output checks clean, and sanitizing it again changes nothing.
// `options` are those that made it, and their limits still hold.
void RequireFixedPoint(const Report& report, View output,
                       const Options& options);

// What `output` shows, as Decode gives it under the same limits.
Bytes PixelsOf(View output, const Options& options);

// What follows the first 54 bytes of a canonical BMP, but for a grey ramp.
View BytesThatTheSenderChose(View bmp);

// `output` shows `pixels`, but for the moves by 1 that `report` admits to.
void RequireOnlyLowestBitsDiffer(View pixels, const Report& report, View output,
                                 const Options& options);

// Whether `options` promise that of this accepted file.
bool MustBeDefused(const Report& report, const Options& options);

// After the sizes in a header there is no magic number, and no byte that
// defusing always bans.
void RequireRowsAreDefused(const Report& report, View output);

// Everything that must hold for any bytes under any options but `scrub`.
void RequireEveryPromise(View input, const Options& options, Rng& rng);

}  // namespace bmpsan::fuzz

#endif  // BMPSAN_FUZZ_HARNESS_PROMISES_H_

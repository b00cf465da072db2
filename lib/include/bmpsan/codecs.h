// The parsers that other projects wrote, in the library bmpsan::codecs.
// Linking it defines BMPSAN_HAVE_CODECS.
//
//   options.embedded_decoder = &bmpsan::JpegAndPngDecoder();
//   options.profile_converter = &bmpsan::IccProfileConverter();
//
// They run a great deal of C on hostile bytes, and passed in this way they run
// in your process. To confine them, give them to sandbox::ServeIfWorker.

#ifndef BMPSAN_CODECS_H_
#define BMPSAN_CODECS_H_

#include "bmpsan/extensions.h"
#include "bmpsan/options.h"

#pragma GCC visibility push(default)
namespace bmpsan {

// JPEG by libjpeg-turbo and PNG by libspng. Damage that puts a pixel in doubt
// fails the stream, even where the library would go on; any other is a flaw.
// Memory grows with the rows that decode. It also refuses
//   - a JPEG that is CMYK, is arithmetic-coded, does not have 8 bits a sample,
//     has over 100 scans, or needs over 512 MiB for its coefficients;
//   - a PNG whose image data is cut into far more blocks than its size
//   explains.
// Profiles, gamma and orientation inside a stream are not applied, and a PNG's
// metadata is never inflated.
const EmbeddedDecoder& JpegAndPngDecoder();

// RGB profiles by Little CMS, with the perceptual intent. It refuses a profile
// that has over 8 stages, over 4 channels in a stage or over 16 segments in a
// curve, or for which Little CMS allocates over 32 MiB in all.
const ProfileConverter& IccProfileConverter();

// Both of those, or neither in a program that does not link bmpsan::codecs.
static inline Parsers BuiltInParsers() {
#ifdef BMPSAN_HAVE_CODECS
  return {&JpegAndPngDecoder(), &IccProfileConverter()};
#else
  return {};
#endif
}

}  // namespace bmpsan
#pragma GCC visibility pop

#endif  // BMPSAN_CODECS_H_

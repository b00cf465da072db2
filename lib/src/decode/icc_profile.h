// As much of an ICC profile as the core reads: enough to tell whether it would
// change any colour. The layouts are those of ICC.1:2022, sections 7 and 10.

#ifndef BMPSAN_DECODE_ICC_PROFILE_H_
#define BMPSAN_DECODE_ICC_PROFILE_H_

#include <cstddef>

#include "bytes/reader.h"

namespace bmpsan {

inline constexpr size_t kIccHeaderSize = 128;

// Whether `profile` has the header of a profile for RGB pixels. No other can be
// applied to a BMP. Only the header is read.
bool IsRgbProfile(Reader profile);

// Whether it has the colorants and the curves of sRGB, and nothing that a
// reader would use in their place. Its name and its maker play no part. Where
// this is in doubt the answer is false, since the profile is then merely
// converted.
bool IsSrgbProfile(Reader profile);

}  // namespace bmpsan

#endif  // BMPSAN_DECODE_ICC_PROFILE_H_

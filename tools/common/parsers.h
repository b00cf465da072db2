#ifndef BMPSAN_TOOLS_COMMON_PARSERS_H_
#define BMPSAN_TOOLS_COMMON_PARSERS_H_

#include "bmpsan/options.h"

#ifdef BMPSAN_HAVE_CODECS
#include "bmpsan/codecs.h"
#endif

namespace bmpsan {

// Those of bmpsan::codecs, or none in a build without it.
inline Parsers BuiltInParsers() {
#ifdef BMPSAN_HAVE_CODECS
  return {&JpegAndPngDecoder(), &IccProfileConverter()};
#else
  return {};
#endif
}

}  // namespace bmpsan

#endif  // BMPSAN_TOOLS_COMMON_PARSERS_H_

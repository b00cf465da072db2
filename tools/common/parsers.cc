#include "common/parsers.h"

#ifdef BMPSAN_HAVE_CODECS
#include "bmpsan/codecs.h"
#endif

namespace bmpsan {

Parsers BuiltInParsers() {
#ifdef BMPSAN_HAVE_CODECS
  return {&JpegAndPngDecoder(), &IccProfileConverter()};
#else
  return {};
#endif
}

}  // namespace bmpsan

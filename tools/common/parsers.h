#ifndef BMPSAN_TOOLS_COMMON_PARSERS_H_
#define BMPSAN_TOOLS_COMMON_PARSERS_H_

#include "bmpsan/extensions.h"

namespace bmpsan {

// The third-party parsers that a program can offer.
struct Parsers {
  const EmbeddedDecoder* embedded_decoder = nullptr;
  const ProfileConverter* profile_converter = nullptr;
};

// Those of bmpsan::codecs, or none in a build without it.
Parsers BuiltInParsers();

}  // namespace bmpsan

#endif  // BMPSAN_TOOLS_COMMON_PARSERS_H_

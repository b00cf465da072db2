// What a PNG must not hold. An opener is `<` before a letter or one of
// `? % ! / # @ <`; `{` before a letter or one of `{ % # $ !`; `${`, `#{` or
// `%{`; or one of the magic numbers that defusing removes.

#ifndef BMPSAN_PNG_OPENERS_H_
#define BMPSAN_PNG_OPENERS_H_

#include <cstddef>

#include "bytes/span.h"
#include "picture/output_format.h"

namespace bmpsan::png {

// The position of the first that lies wholly in `bytes`, or their size.
size_t FindOpener(Bytes bytes);

inline bool HoldsOpener(Bytes bytes) {
  return FindOpener(bytes) < bytes.size();
}

// Whether there is one in the few bytes around the place where these meet.
bool SeamHoldsOpener(Bytes before, Bytes after);

// Whether every PNG of this size has one in its header.
bool SidesSpellOpener(Dimensions sides);

}  // namespace bmpsan::png

#endif  // BMPSAN_PNG_OPENERS_H_

// Keeps a canonical file from being read as a script, a page or an archive, by
// taking away bytes that those cannot do without. This file says which bytes a
// header bans, and defuse_rows.h removes them. docs/defuse.md has the
// reasoning.

#ifndef BMPSAN_WRITE_DEFUSE_H_
#define BMPSAN_WRITE_DEFUSE_H_

#include "simd/tables.h"
#include "write/canonical_header.h"
#include "write/canonical_icon.h"

namespace bmpsan {

struct Defusal {
  // No row may hold these values. Flipping the lowest bit leads out of the set.
  ByteSet banned;
  // The sizes that a header must state spell so much that the file is refused.
  bool header_cannot_be_defused = false;
};

// Clears the fields of a header that spell something and may be 0, and says
// what its rows must go without, which depends on nothing else. A second call
// changes nothing.
Defusal DefuseHeader(CanonicalHeader& header);

// The same for an icon, none of whose fields may be cleared.
Defusal DefuseIcon(const CanonicalIcon& icon);

// Moves colours by 1, so that in any order they hold no banned byte and no
// magic number.
Palette DefusePalette(const Palette& palette, const ByteSet& banned);

}  // namespace bmpsan

#endif  // BMPSAN_WRITE_DEFUSE_H_

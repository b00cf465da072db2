// Recognises a file that has been through a transfer as text. That shifts the
// headers too, so it comes before they are read.

#ifndef BMPSAN_PARSE_TEXT_DAMAGE_H_
#define BMPSAN_PARSE_TEXT_DAMAGE_H_

#include <memory>

#include "bmpsan/options.h"
#include "bytes/input.h"
#include "bytes/restored_text.h"
#include "report/findings.h"

namespace bmpsan {

// Reports any such damage, and returns the file as it was. Null if there is no
// damage, or it cannot be undone.
std::unique_ptr<RestoredText> UndoTextDamage(Input& received, Window& window,
                                             const Options& options,
                                             Findings& findings);

}  // namespace bmpsan

#endif  // BMPSAN_PARSE_TEXT_DAMAGE_H_

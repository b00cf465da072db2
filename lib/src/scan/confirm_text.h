// Each takes the bytes from the start of a tag, and says whether code follows.
//
// That the bytes are printable proves nothing: so is every byte of a dark
// photograph, where "<?=" is one grey pixel. It takes a word of the language,
// or a whole statement.

#ifndef BMPSAN_SCAN_CONFIRM_TEXT_H_
#define BMPSAN_SCAN_CONFIRM_TEXT_H_

#include "bytes/reader.h"

namespace bmpsan {

bool IsPhpBlock(Reader bytes);       // <?php
bool IsPhpEcho(Reader bytes);        // <?= and the short tag
bool IsPageDirective(Reader bytes);  // <%@
bool IsServerCode(Reader bytes);     // <% and its kin
bool IsJspAction(Reader bytes);      // <jsp:
bool IsMarkup(Reader bytes);         // A short HTML or SVG tag

}  // namespace bmpsan

#endif  // BMPSAN_SCAN_CONFIRM_TEXT_H_

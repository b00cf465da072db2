// Tells a script's opening tag from pixels that happen to spell it.
//
// That the next bytes are printable proves nothing: so is every byte of a dark
// photograph, in which "<?=" is one grey pixel. So each rule asks for a word of
// the language or a whole statement. `bytes` begin at the tag's '<'.

#ifndef BMPSAN_SCAN_TEXT_RULES_H_
#define BMPSAN_SCAN_TEXT_RULES_H_

#include "bytes/reader.h"

namespace bmpsan {

bool IsPhpBlock(const Reader& bytes);       // <?php
bool IsPhpEcho(const Reader& bytes);        // <?= and the short tag
bool IsPageDirective(const Reader& bytes);  // <%@
bool IsServerCode(const Reader& bytes);     // <%, <%= and <%!
bool IsJspAction(const Reader& bytes);      // <jsp:
bool IsMarkup(const Reader& bytes);         // <html, <body, <img and <svg

}  // namespace bmpsan

#endif  // BMPSAN_SCAN_TEXT_RULES_H_

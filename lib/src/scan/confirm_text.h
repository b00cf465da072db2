// Each takes the places of tags, and keeps those that code follows.
//
// That the bytes are printable proves nothing: so is every byte of a dark
// photograph, where "<?=" is one grey pixel. It takes a word of the language,
// or a whole statement.

#ifndef BMPSAN_SCAN_CONFIRM_TEXT_H_
#define BMPSAN_SCAN_CONFIRM_TEXT_H_

#include "scan/block.h"
#include "scan/places.h"

namespace bmpsan {

Places PhpBlocks(Block& block, const Places& tags);  // <?php
Places PhpEchoes(Block& block, const Places& tags);  // <?= and the short tag
Places PageDirectives(Block& block, const Places& tags);  // <%@
Places ServerCode(Block& block, const Places& tags);      // <% and its kin
Places JspActions(Block& block, const Places& tags);      // <jsp:
Places Markup(Block& block, const Places& tags);  // A short HTML or SVG tag

}  // namespace bmpsan

#endif  // BMPSAN_SCAN_CONFIRM_TEXT_H_

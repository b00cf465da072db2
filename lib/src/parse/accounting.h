// Accounts for every byte of a file, and checks the lengths that it declares.

#ifndef BMPSAN_PARSE_ACCOUNTING_H_
#define BMPSAN_PARSE_ACCOUNTING_H_

#include <cstdint>

#include "parse/context.h"
#include "parse/layout.h"

namespace bmpsan {

// Checks biSizeImage against `length`, which is that of the pixel data.
void CheckDeclaredSize(const Context& context, const Bitmap& bitmap,
                       uint64_t length);

// Checks an entry of a Windows icon against the length of its member.
void CheckEntryLength(Findings& findings, const Field& declared,
                      uint64_t length);

// The layout's parts, with the streams that were decoded. If every part of the
// file was found, what is left is reported and added as padding, gap or
// trailer.
PartList AccountForBytes(const Context& context, const Layout& layout,
                         const StreamLengths& streams);

}  // namespace bmpsan

#endif  // BMPSAN_PARSE_ACCOUNTING_H_

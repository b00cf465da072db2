// Each takes the places of a magic number, and keeps those at which the fields
// after it make sense.

#ifndef BMPSAN_SCAN_CONFIRM_BINARY_H_
#define BMPSAN_SCAN_CONFIRM_BINARY_H_

#include <cstdint>

#include "scan/block.h"
#include "scan/places.h"

namespace bmpsan {

Places ZipEntries(Block& block, const Places& magics);
Places ZipDirectoryEnds(Block& block, const Places& magics);
Places PdfHeaders(Block& block, const Places& magics);
Places ElfHeaders(Block& block, const Places& magics);
Places DosStubs(Block& block, const Places& magics);
Places PeHeaders(Block& block, const Places& magics);

bool IsZipMethod(uint32_t method);

}  // namespace bmpsan

#endif  // BMPSAN_SCAN_CONFIRM_BINARY_H_

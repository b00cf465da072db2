// Each takes the bytes from the start of a magic number, and says whether the
// fields after it make sense.

#ifndef BMPSAN_SCAN_CONFIRM_BINARY_H_
#define BMPSAN_SCAN_CONFIRM_BINARY_H_

#include "bytes/reader.h"

namespace bmpsan {

bool IsZipEntry(Reader bytes);
bool IsZipDirectoryEnd(Reader bytes);
bool IsPdfHeader(Reader bytes);
bool IsElfHeader(Reader bytes);
bool IsDosStub(Reader bytes);
bool IsPeHeader(Reader bytes);

}  // namespace bmpsan

#endif  // BMPSAN_SCAN_CONFIRM_BINARY_H_

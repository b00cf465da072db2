#ifndef BMPSAN_SCAN_SCANNER_H_
#define BMPSAN_SCAN_SCANNER_H_

#include <array>
#include <cstddef>
#include <cstdint>

#include "absl/strings/string_view.h"
#include "bytes/reader.h"
#include "bytes/span.h"
#include "report/findings.h"
#include "scan/signatures.h"

namespace bmpsan {

struct Hit {
  Place place;
  absl::string_view kind;
};

using Hits = Tally<Hit>;

// Notes each signature that starts in the first `length` bytes. For it to be
// decided as in the whole file, kSignatureReach more bytes must follow, or all
// that the file has.
void Scan(Reader bytes, size_t length, Hits& hits);

// Scans a file that comes in pieces, across their edges.
class StreamScanner {
 public:
  // `known_clean` says that no signature lies wholly inside `piece`.
  void Feed(Bytes piece, bool known_clean);

  // Decides the last bytes, which were waiting for what follows them.
  void Finish();

  const Hits& hits() const { return hits_; }

 private:
  void Hold(Reader bytes);
  void ScanHeld(size_t length);

  // The bytes that are not decided yet, and room for those that decide them.
  std::array<uint8_t, 2 * kSignatureReach> held_;
  size_t held_size_ = 0;
  uint64_t held_offset_ = 0;
  Hits hits_;
};

}  // namespace bmpsan

#endif  // BMPSAN_SCAN_SCANNER_H_

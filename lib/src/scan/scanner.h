#ifndef BMPSAN_SCAN_SCANNER_H_
#define BMPSAN_SCAN_SCANNER_H_

#include <array>
#include <cstddef>
#include <cstdint>

#include "bytes/reader.h"
#include "bytes/span.h"
#include "scan/block.h"
#include "scan/signatures.h"
#include "scan/zip_links.h"

namespace bmpsan {

// What starts in a stretch of a file.
struct Stretch {
  bool clean() const { return !hits && !has_zip_records; }

  uint64_t offset = 0;
  Hits hits = {};
  bool has_zip_records = false;  // Harmless, unless they link up.
};

// Scans each stretch of a file once, in any order.
class Scanner {
 public:
  // Notes what starts in the first `length` bytes. For that to be decided as in
  // the whole file, kSignatureReach more bytes must follow, or all that the
  // file has.
  Stretch Scan(Reader bytes, size_t length);

  // The same, for bytes that a scan of another file has found to be `known`.
  void Adopt(Reader bytes, size_t length, const Stretch& known);

  // Adds what only the whole file shows.
  void Finish();

  const Hits& hits() const { return hits_; }

 private:
  Hits hits_;
  ZipLinks zip_links_;
};

// Scans a file that comes in pieces, across their edges.
class StreamScanner {
 public:
  // `known_clean` says that no signature, and no record of a ZIP, lies wholly
  // inside `piece`. `known` is all of it but its last kSignatureReach bytes.
  void Feed(Bytes piece, bool known_clean, const Stretch* known = nullptr);

  // Decides the last bytes, which were waiting for what follows them.
  void Finish();

  const Hits& hits() const { return scanner_.hits(); }

 private:
  void Hold(Reader bytes);
  void ScanHeld(size_t length);

  // The bytes that are not decided yet, and room for those that decide them.
  std::array<uint8_t, 2 * kSignatureReach> held_;
  size_t held_size_ = 0;
  uint64_t held_offset_ = 0;
  Scanner scanner_;
};

}  // namespace bmpsan

#endif  // BMPSAN_SCAN_SCANNER_H_

// Runs the signatures over a file that is read in pieces.

#ifndef BMPSAN_SCAN_SCANNER_H_
#define BMPSAN_SCAN_SCANNER_H_

#include <array>
#include <cstddef>
#include <cstdint>

#include "bytes/reader.h"
#include "bytes/span.h"
#include "scan/signatures.h"
#include "scan/zip_links.h"

namespace bmpsan {

// Scans each piece of a file once, in any order.
class Scanner {
 public:
  // Notes what starts in the first `length` bytes. kSignatureReach more must
  // follow them, or all that the file has. True if it noted nothing: neither a
  // signature, nor a record of a ZIP that a later one could link up with.
  bool Scan(Reader bytes, size_t length);

  // Adds a ZIP that only the whole file shows.
  void Finish();

  const Hits& hits() const { return hits_; }

 private:
  Hits hits_;
  ZipLinks zip_links_;
};

// Scans a file whose pieces come in order, and without any lookahead.
class StreamScanner {
 public:
  void Feed(Bytes piece) { Feed(piece, /*scans_inside=*/true); }

  // For a piece in which Scanner::Scan would note nothing. Only signatures that
  // cross its two ends are looked for.
  void FeedEdgesOnly(Bytes piece) { Feed(piece, /*scans_inside=*/false); }

  // Scans the last bytes, which were waiting for what follows them.
  void Finish();

  const Hits& hits() const { return scanner_.hits(); }

 private:
  void Feed(Bytes piece, bool scans_inside);
  void Hold(Reader bytes);
  void ScanHeld(size_t length);

  // The bytes that are not scanned yet, and room for those that follow them.
  std::array<uint8_t, 2 * kSignatureReach> held_;
  size_t held_size_ = 0;
  uint64_t held_offset_ = 0;
  Scanner scanner_;
};

}  // namespace bmpsan

#endif  // BMPSAN_SCAN_SCANNER_H_

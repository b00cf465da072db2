// Runs the signatures over a file that is read in pieces.

#ifndef BMPSAN_SCAN_SCANNER_H_
#define BMPSAN_SCAN_SCANNER_H_

#include <array>
#include <cstddef>
#include <cstdint>

#include "absl/functional/function_ref.h"
#include "bytes/reader.h"
#include "bytes/span.h"
#include "scan/clean_prefix.h"
#include "scan/signatures.h"
#include "scan/zip_links.h"

namespace bmpsan {

using HitVisitor = absl::FunctionRef<void(const Hit&)>;

// Scans each piece of a file once, in any order.
class Scanner {
 public:
  // Visits what starts in the first `length` bytes. kSignatureReach more must
  // follow them, or all that the file has. Returns how many of them come before
  // the first signature or magic number.
  size_t Scan(Reader bytes, size_t length, HitVisitor visit);

  // Visits a ZIP that only the whole file shows.
  void Finish(HitVisitor visit) const;

 private:
  bool found_any_ = false;
  ZipLinks zip_links_;
};

// Scans a file whose pieces come in order, and without any lookahead.
class StreamScanner {
 public:
  void Feed(Bytes piece, const CleanPrefix& clean = {});

  // Scans the last bytes, which were waiting for what follows them.
  void Finish();

  const Hits& hits() const { return hits_; }

 private:
  void Scan(const Reader& bytes, size_t length);
  void Hold(Reader bytes);
  void ScanHeld(size_t length);

  // The bytes that are not scanned yet, and room for those that follow them.
  std::array<uint8_t, 2 * kSignatureReach> held_;
  size_t held_size_ = 0;
  uint64_t held_offset_ = 0;
  Scanner scanner_;
  Hits hits_;
};

}  // namespace bmpsan

#endif  // BMPSAN_SCAN_SCANNER_H_

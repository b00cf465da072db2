#ifndef BMPSAN_SCAN_INPUT_SCAN_H_
#define BMPSAN_SCAN_INPUT_SCAN_H_

#include <cstddef>
#include <cstdint>
#include <optional>

#include "bytes/input.h"
#include "bytes/reader.h"
#include "report/findings.h"
#include "scan/scanner.h"

namespace bmpsan {

// Scans each byte of the input once. A decoder passes on the rows that it has
// at hand, while they are in the cache, and Finish reads whatever is left.
class InputScan {
 public:
  // As Scanner::Scan. Each stretch adjoins those before it, on either side.
  // True if it is clean.
  bool Cover(Reader bytes, size_t length);

  // The part of the last such stretch that its own bytes decide.
  const Stretch& inner() const { return inner_; }

  void Finish(Window& window, Findings& findings);

 private:
  void ScanBetween(Window& window, uint64_t from, uint64_t to);

  std::optional<ByteRange> covered_;
  Stretch inner_;
  Scanner scanner_;
};

}  // namespace bmpsan

#endif  // BMPSAN_SCAN_INPUT_SCAN_H_

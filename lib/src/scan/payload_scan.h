// The signature scan, as the rest of the library sees it: an observer of the
// input's reads, and a filter in front of the sink. No decoder or writer knows
// of it, so none can skip it.

#ifndef BMPSAN_SCAN_PAYLOAD_SCAN_H_
#define BMPSAN_SCAN_PAYLOAD_SCAN_H_

#include <cstdint>
#include <optional>

#include "bmpsan/io.h"
#include "bytes/input.h"
#include "report/findings.h"
#include "scan/scanner.h"

namespace bmpsan {

// Scans each byte of the input once. It takes the bands that are read anyway,
// while they are in the cache, and Finish reads whatever is left.
class InputScan final : public BandObserver {
 public:
  size_t lookahead() const override { return kSignatureReach; }
  void OnBand(Reader bytes, size_t length) override;

  // Reports `payload-in-input`, and returns what it has found.
  Hits Finish(Window& window, Findings& findings);

 private:
  friend class ScanningSink;

  void ScanBetween(Window& window, uint64_t from, uint64_t to);

  Scanner scanner_;
  std::optional<ByteRange> scanned_;
  // Empty if the last band had a signature or a record of a ZIP.
  Bytes last_clean_band_;
};

// Scans the output, and passes it on for as long as it is clean. So the sink
// never gets the last bytes of a file that holds a payload.
class ScanningSink final : public Sink {
 public:
  struct Rules {
    bool allows_payload = false;
    // From this offset on, defusing has removed a byte of every signature.
    uint64_t defused_from = UINT64_MAX;
  };

  // `sink` may be null. Most files are written from the very memory that they
  // were read into, and what `input_scan` has just found clean there is not
  // scanned again.
  ScanningSink(Sink* sink, InputScan& input_scan, Rules rules)
      : sink_(sink), input_scan_(input_scan), rules_(rules) {}

  absl::Status Begin(uint64_t size) override;
  absl::Status Write(absl::Span<const uint8_t> bytes) override;

  // With their offsets in the output.
  const Hits& hits() const { return scanner_.hits(); }
  bool blocked() const { return hits() && !rules_.allows_payload; }

 private:
  Sink* sink_;
  InputScan& input_scan_;
  Rules rules_;
  StreamScanner scanner_;
  uint64_t size_ = 0;
  uint64_t written_ = 0;
};

}  // namespace bmpsan

#endif  // BMPSAN_SCAN_PAYLOAD_SCAN_H_

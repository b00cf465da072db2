// The search of an exact output, which the writer knows nothing of.

#ifndef BMPSAN_SCAN_SEARCHING_SINK_H_
#define BMPSAN_SCAN_SEARCHING_SINK_H_

#include <cstdint>

#include "bmpsan/io.h"
#include "scan/scanner.h"

namespace bmpsan {

// Searches a file for signatures, and passes it on for as long as it has none.
// So `next` never gets the last bytes of a file that holds a payload.
class SearchingSink final : public Sink {
 public:
  // With `allows_payloads` it passes on everything.
  SearchingSink(Sink& next, bool allows_payloads)
      : next_(next), allows_payloads_(allows_payloads) {}

  absl::Status Begin(uint64_t size) override {
    left_ = size;
    return next_.Begin(size);
  }

  absl::Status Write(absl::Span<const uint8_t> bytes) override {
    scanner_.Feed(bytes, clean_);
    left_ -= bytes.size();
    if (left_ == 0) scanner_.Finish();
    return hits() && !allows_payloads_ ? absl::OkStatus() : next_.Write(bytes);
  }

  // Names bytes that need no search if they are written next. They are known by
  // their address, so this must be called again before that memory is reused.
  void Skip(const CleanPrefix& clean) { clean_ = clean; }

  // With their offsets in the output.
  const Hits& hits() const { return scanner_.hits(); }

 private:
  Sink& next_;
  bool allows_payloads_;
  StreamScanner scanner_;
  CleanPrefix clean_;
  uint64_t left_ = 0;
};

}  // namespace bmpsan

#endif  // BMPSAN_SCAN_SEARCHING_SINK_H_

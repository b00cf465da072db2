// A source and a sink that crash if the library breaks its side of io.h.

#ifndef BMPSAN_FUZZ_HARNESS_IO_H_
#define BMPSAN_FUZZ_HARNESS_IO_H_

#include <cstdint>
#include <optional>
#include <utility>

#include "bmpsan/bmpsan.h"
#include "harness/dice.h"

namespace bmpsan::fuzz {

// A source that is read in bands, as a file is, but without system calls.
class BandedSource : public Source {
 public:
  explicit BandedSource(View bytes) : bytes_(bytes) {}

  uint64_t size() const override { return bytes_.size(); }
  absl::Status ReadAt(uint64_t offset, absl::Span<uint8_t> out) const override;

 private:
  View bytes_;
};

// A real file that holds `bytes` until the next call.
int DescriptorHolding(View bytes);
FileSource FileHolding(View bytes);

class WatchfulSink : public Sink {
 public:
  explicit WatchfulSink(bool can_discard) : can_discard_(can_discard) {}

  absl::Status Begin(uint64_t size) override;
  absl::Status Write(View bytes) override;
  bool CanDiscard() const override { return can_discard_; }
  absl::Status Discard() override;

  const Bytes& bytes() const { return bytes_; }
  Bytes Take() { return std::move(bytes_); }
  // Whether it holds as many bytes as Begin announced.
  bool whole() const { return announced_ == bytes_.size(); }

 private:
  bool can_discard_;
  std::optional<uint64_t> announced_;
  Bytes bytes_;
};

}  // namespace bmpsan::fuzz

#endif  // BMPSAN_FUZZ_HARNESS_IO_H_

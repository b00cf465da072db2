// A source and a sink that crash if the library breaks its side of io.h.

#ifndef BMPSAN_FUZZ_HARNESS_IO_H_
#define BMPSAN_FUZZ_HARNESS_IO_H_

#include <cstdint>

#include "bmpsan/bmpsan.h"
#include "harness/rng.h"
#include "harness/view.h"
#include "support/fake_io.h"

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

using test::FakeSink;

}  // namespace bmpsan::fuzz

#endif  // BMPSAN_FUZZ_HARNESS_IO_H_

#ifndef BMPSAN_WRITE_ROW_CONVERTER_H_
#define BMPSAN_WRITE_ROW_CONVERTER_H_

#include <array>
#include <cstdint>

#include "picture/band.h"
#include "write/plan.h"
#include "write/scrubber.h"

namespace bmpsan {

// Turns decoded rows into those of a plan, but for defusing. A band that needs
// no change passes through without a copy.
class RowConverter {
 public:
  // The rows in which a transparent pixel had a colour.
  struct ClearedRows {
    uint32_t count = 0;
    uint32_t lowest = 0;
    uint32_t highest = 0;
  };

  // `scrubber` may be null.
  RowConverter(const BitmapPlan& plan, Scrubber* scrubber)
      : plan_(plan), scrubber_(scrubber) {}

  // `band` has the depth that the plan was made for. The result is valid until
  // the next call.
  Band Convert(Band band);

  const ClearedRows& cleared() const { return cleared_; }

 private:
  Band ToCanonical(const Band& band);
  Band Transform(const Band& band);
  Band ClearTransparent(const Band& band);
  Band Reindex(Band band, const ByteMap& new_index);

  const BitmapPlan& plan_;
  Scrubber* scrubber_;
  uint32_t next_row_ = 0;
  ClearedRows cleared_;
  std::array<BandBuilder, 2> widened_;  // To 2 bits, and to 4.
  BandBuilder canonical_;
  BandBuilder transformed_;
  BandBuilder scrubbed_;
  Buffer colours_;
};

}  // namespace bmpsan

#endif  // BMPSAN_WRITE_ROW_CONVERTER_H_

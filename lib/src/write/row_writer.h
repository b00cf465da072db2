#ifndef BMPSAN_WRITE_ROW_WRITER_H_
#define BMPSAN_WRITE_ROW_WRITER_H_

#include <cstdint>
#include <memory>
#include <optional>

#include "picture/band.h"
#include "write/plan.h"
#include "write/scrubber.h"

namespace bmpsan {

// Carries out a plan, band by band. A band that is already canonical passes
// through without a copy.
class RowWriter {
 public:
  // The rows in which a transparent pixel had a colour.
  struct ClearedRows {
    uint32_t count = 0;
    uint32_t lowest = 0;
    uint32_t highest = 0;
  };

  // `scrubber` may be null.
  RowWriter(const Plan& plan, Scrubber* scrubber)
      : plan_(plan), scrubber_(scrubber) {}

  // Does all but defusing. `band` has the depth that the plan was made for. The
  // result is valid until the next call.
  Band Convert(Band band);

  // The last step, if the plan has it, for a band that Convert has given.
  Band Defuse(const Band& band);

  const ClearedRows& cleared() const { return cleared_; }
  bool defused_any() const { return defused_any_; }

 private:
  Band ToCanonical(const Band& band);
  Band Transform(const Band& band);
  Band ClearTransparent(const Band& band);
  Band Reindex(const Band& band, const ByteMap& new_index);

  const Plan& plan_;
  Scrubber* scrubber_;
  uint32_t next_row_ = 0;
  ClearedRows cleared_;
  bool defused_any_ = false;
  BandBuilder canonical_;
  BandBuilder transformed_;
  BandBuilder scrubbed_;
  Buffer colours_;
  Buffer defused_;
};

}  // namespace bmpsan

#endif  // BMPSAN_WRITE_ROW_WRITER_H_

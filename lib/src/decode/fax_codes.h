// The run-length codes of ITU-T T.4.

#ifndef BMPSAN_DECODE_FAX_CODES_H_
#define BMPSAN_DECODE_FAX_CODES_H_

#include <cstdint>

namespace bmpsan {

inline constexpr uint32_t kLongestFaxCode = 13;

struct FaxCode {
  uint16_t run;
  uint8_t length;  // In bits; 0 if there is no such code.

  // A make-up code is followed by more of the same colour.
  constexpr bool terminates() const { return run < 64; }
};

// The code that `bits`, the next kLongestFaxCode of them, begin with.
FaxCode LookUpFaxCode(bool black, uint32_t bits);

}  // namespace bmpsan

#endif  // BMPSAN_DECODE_FAX_CODES_H_

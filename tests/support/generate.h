// Seeded pictures. A seed gives the same picture on every platform.

#ifndef BMPSAN_TESTS_SUPPORT_GENERATE_H_
#define BMPSAN_TESTS_SUPPORT_GENERATE_H_

#include <cstddef>
#include <cstdint>
#include <random>
#include <string>
#include <vector>

#include "bmpsan/report.h"
#include "support/bitmap.h"
#include "support/picture.h"

namespace bmpsan::test {

// It avoids <random>'s distributions, which differ between platforms.
class Random {
 public:
  explicit Random(uint64_t seed) : engine_(seed) {}

  uint64_t Next() { return engine_(); }
  uint32_t Below(size_t bound) { return static_cast<uint32_t>(Next() % bound); }
  bool OneIn(uint32_t n) { return Below(n) == 0; }
  Bytes Noise(size_t size);

 private:
  std::mt19937_64 engine_;
};

// Valid forms that between them have every header, depth, compression and row
// order that the core reads, and the masks that real programs write.
const std::vector<Form>& AllForms();

// Such as "h124_32bit_bitfields_r8g8b8a8"; fit to name a test or a file.
std::string NameOf(const Form& form);

// Contiguous masks of any widths, in any order, that fit `bits` (16 or 32).
Masks RandomMasks(uint32_t bits, bool alpha, Random& random);

// A mix of runs and noise under a full palette. Its file has no diagnostic.
Bitmap MakeBitmap(const Form& form = {}, uint32_t width = 19,
                  uint32_t height = 7, uint64_t seed = 1);

// Partly transparent, and nowhere inverting. `form` gives the header size, and
// all the rest of a colour icon's bitmap.
Icon MakeIcon(Container container, const Form& form = {12, 4},
              uint32_t width = 19, uint32_t height = 7, uint64_t seed = 1);

}  // namespace bmpsan::test

#endif  // BMPSAN_TESTS_SUPPORT_GENERATE_H_

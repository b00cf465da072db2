#ifndef BMPSAN_WRITE_SCRUBBER_H_
#define BMPSAN_WRITE_SCRUBBER_H_

#include <array>
#include <cstdint>
#include <random>

#include "absl/status/statusor.h"
#include "bytes/span.h"

namespace bmpsan {

// Replaces the lowest bit of every colour with a random one.
class Scrubber {
 public:
  using Key = std::array<uint32_t, 8>;

  // A fresh key from the system's random source.
  static absl::StatusOr<Key> DrawKey();

  explicit Scrubber(const Key& key);

  // Copies a row of 3- or 4-byte pixels. Transparent ones stay zero.
  void Scrub(Bytes in, size_t pixel_size, MutableBytes out);

 private:
  std::mt19937_64 generator_;
};

}  // namespace bmpsan

#endif  // BMPSAN_WRITE_SCRUBBER_H_

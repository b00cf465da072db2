#ifndef BMPSAN_WRITE_SCRUBBER_H_
#define BMPSAN_WRITE_SCRUBBER_H_

#include <array>
#include <cstdint>
#include <optional>
#include <random>

#include "absl/status/statusor.h"
#include "bytes/span.h"

namespace bmpsan {

// Replaces the lowest bit of every colour. Random bits follow from a key, so
// that the rows which were scanned can be written again in a later pass.
class Scrubber {
 public:
  using Key = std::array<uint32_t, 8>;

  // A fresh key from the system's random source.
  static absl::StatusOr<Key> DrawKey();

  // With no key every bit becomes 1, which breaks nearly every signature too.
  explicit Scrubber(const std::optional<Key>& key);

  // Copies a row of 3- or 4-byte pixels. Transparent ones stay zero.
  void Scrub(Bytes in, size_t pixel_size, MutableBytes out);

 private:
  std::optional<std::mt19937_64> generator_;
};

}  // namespace bmpsan

#endif  // BMPSAN_WRITE_SCRUBBER_H_

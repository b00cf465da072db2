#ifndef BMPSAN_SCAN_BLOCK_H_
#define BMPSAN_SCAN_BLOCK_H_

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <optional>

#include "absl/strings/string_view.h"
#include "bytes/reader.h"
#include "scan/places.h"
#include "simd/kernels.h"
#include "simd/planes.h"

namespace bmpsan {

// A signature is decided by at most this many bytes from its start. So a scan
// gives one result however the bytes are cut in bands and blocks.
inline constexpr size_t kSignatureReach = 136;

// A stretch of a file, about which each question is answered for all places at
// once. So what it costs does not grow with the near misses that it holds.
class Block {
 public:
  // How many places have all of their reach in the block.
  static constexpr size_t kDecided = Places::kCount - kSignatureReach;

  // Takes the start of `bytes`. As in a Reader, zeros follow their end.
  explicit Block(Reader bytes);
  Block(const Block&) = delete;
  Block& operator=(const Block&) = delete;

  uint64_t offset() const { return offset_; }
  size_t size() const { return size_; }

  absl::string_view TextAt(size_t place, size_t length) const {
    return AsText(Reader(bytes_).Slice(place, length).bytes());
  }

  // The kWidth bytes at `range`, as a little-endian number.
  template <size_t kWidth>
  uint32_t Number(size_t place) const {
    const auto four = Reader(bytes_).Slice(place % kRoom, 4).TakeArray<4>();
    const uint32_t number = uint32_t{four[0]} | uint32_t{four[1]} << 8 |
                            uint32_t{four[2]} << 16 | uint32_t{four[3]} << 24;
    return number & UINT32_MAX >> (32 - 8 * kWidth);
  }

  // Has the bit of each group that admits a place which the block decides.
  uint32_t GroupsOf(const Prefilter& filter) const;

  Places Find(const Search& search) const;
  Places Find(absl::string_view bytes) const {
    return Find({{bytes}, Search::kExact, Search::kFirstByte});
  }

  struct Text {
    Places spaces;
    Places tag_starts;  // '<'
    Places plain;       // White space and all else that is printable, but '<'.
  };
  const Text& text();

 private:
  // A power of two, with which the compiler proves each Number to be in range.
  static constexpr size_t kRoom = std::bit_ceil(Plane::kBytes);

  const Kernels& kernels_ = BestKernels();
  Planes planes_;
  std::array<uint8_t, kRoom + 4> bytes_;
  uint64_t offset_;
  size_t size_;
  std::optional<Text> text_;
};

}  // namespace bmpsan

#endif  // BMPSAN_SCAN_BLOCK_H_

// The kernels that make and search planes. Is included once for each vector
// unit, so it has no include guard.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>

#include "hwy/highway.h"
#include "simd/planes.h"

// SAFETY: planes have a fixed size, from which every bound here is computed.
#pragma clang unsafe_buffer_usage begin
HWY_BEFORE_NAMESPACE();
namespace bmpsan::HWY_NAMESPACE {

using D64 = hn::ScalableTag<uint64_t>;
using V64 = hn::Vec<D64>;
inline constexpr D64 kD64;
inline constexpr size_t kPlaneParts = sizeof(Plane) / kSize;

HWY_INLINE V64 LoadPart(const Plane& plane, size_t part) {
  return hn::Load(kD64, plane.lanes.data() + part * kSize / 8);
}

HWY_INLINE void StorePart(V64 bits, Plane& plane, size_t part) {
  hn::Store(bits, kD64, plane.lanes.data() + part * kSize / 8);
}

HWY_INLINE V8 ReverseEachEight(V8 bytes) {
  static constexpr uint8_t kOrder[16] = {7,  6,  5,  4,  3,  2,  1, 0,
                                         15, 14, 13, 12, 11, 10, 9, 8};
  return hn::TableLookupBytes(bytes, hn::LoadDup128(kD8, kOrder));
}

// One bit of every byte, as a plane has them but with each lane's bytes in
// reverse. StoreMaskBits wants 8 bytes of room, whatever it writes.
using BitOfEachByte = std::array<uint8_t, sizeof(Plane) + 8>;

HWY_INLINE void SplitBits(Bytes in, std::array<BitOfEachByte, 8>& bits) {
  const hn::RebindToSigned<D8> signed_bytes;
  for (size_t lane = 0; lane < Plane::kLanes; ++lane) {
    for (size_t at = 0; at < 64; at += kSize) {
      V8 bytes = ReverseEachEight(
          hn::LoadU(kD8, in.data() + lane * Plane::kStride + at));
      for (size_t bit = 8; bit > 0; --bit) {
        hn::StoreMaskBits(
            signed_bytes,
            hn::Lt(hn::BitCast(signed_bytes, bytes), hn::Zero(signed_bytes)),
            bits[bit - 1].data() + 8 * lane + at / 8);
        bytes = hn::Add(bytes, bytes);
      }
    }
  }
}

// Where two bits, the lower first, have each of their four values.
struct TwoBits {
  HWY_INLINE TwoBits(V64 lower, V64 upper)
      : are{hn::Not(hn::Or(lower, upper)), hn::AndNot(upper, lower),
            hn::AndNot(lower, upper), hn::And(lower, upper)} {}

  V64 are[4];
};

inline void SlicePlanes(Bytes in, Planes& out) {
  std::array<BitOfEachByte, 8> bits;
  SplitBits(in, bits);
  for (size_t part = 0; part < kPlaneParts; ++part) {
    const auto bit = [&](size_t n) HWY_ATTR {
      return hn::BitCast(kD64, ReverseEachEight(hn::LoadU(
                                   kD8, bits[n].data() + part * kSize)));
    };
    const auto split = [&](size_t first, auto& nibbles) HWY_ATTR {
      const TwoBits lower(bit(first), bit(first + 1));
      const TwoBits upper(bit(first + 2), bit(first + 3));
      for (size_t value = 0; value < 16; ++value) {
        StorePart(hn::And(lower.are[value % 4], upper.are[value / 4]),
                  nibbles[value], part);
      }
    };
    split(0, out.low);
    split(4, out.high);
    const auto either_case = [&](size_t high) HWY_ATTR {
      return hn::Or(LoadPart(out.high[high], part),
                    LoadPart(out.high[high + 2], part));
    };
    const V64 up_to_o = either_case('A' / 16);
    const V64 from_p = either_case('P' / 16);
    HWY_UNROLL(26)
    for (size_t letter = 'a'; letter <= 'z'; ++letter) {
      StorePart(hn::And(LoadPart(out.low[letter % 16], part),
                        letter < 'p' ? up_to_o : from_p),
                out.letters[letter - 'a'], part);
    }
  }
}

// A plane that stays in registers.
struct HeldPlane {
  HWY_INLINE explicit HeldPlane(V64 each) {
    for (V64& part : parts) part = each;
  }

  HWY_INLINE bool any() const {
    V64 all = parts[0];
    for (const V64& part : parts) all = hn::Or(all, part);
    return !hn::AllTrue(kD64, hn::Eq(all, hn::Zero(kD64)));
  }

  V64 parts[kPlaneParts];
};

// From where the rest of a word starts to where it does with `byte` before it.
HWY_INLINE void Prepend(const Planes& planes, const Search& search, char byte,
                        HeldPlane& starts) {
  const auto keep = [&](auto places) HWY_ATTR {
    for (size_t i = 0; i < kPlaneParts; ++i) {
      V64& part = starts.parts[i];
      part = hn::And(hn::Add(part, part), places(i));
    }
  };
  const size_t value = static_cast<uint8_t>(byte);
  if (search.Folds(byte)) {
    keep([&](size_t i)
             HWY_ATTR { return LoadPart(planes.letters[value - 'a'], i); });
  } else {
    keep([&](size_t i) HWY_ATTR {
      return hn::And(LoadPart(planes.low[value % 16], i),
                     LoadPart(planes.high[value / 16], i));
    });
  }
}

inline bool FindWords(const Planes& planes, const Search& search, Plane& out) {
  // Most words that are absent show it by so many of their bytes.
  constexpr size_t kTelling = 2;
  bool found = false;
  for (const absl::string_view word : search.words) {
    HeldPlane starts(hn::Not(hn::Zero(kD64)));
    const auto prepend = [&](absl::string_view bytes) HWY_ATTR {
      for (size_t i = bytes.size(); i > 0; --i) {
        Prepend(planes, search, bytes.data()[i - 1], starts);
      }
      return starts.any();
    };
    const size_t cut = word.size() - std::min(word.size(), kTelling);
    if (!prepend({word.data() + cut, word.size() - cut}) ||
        !prepend({word.data(), cut})) {
      continue;
    }
    const auto mark = static_cast<int>(search.MarkIn(word));
    for (size_t i = 0; i < kPlaneParts; ++i) {
      const V64 marks = hn::ShiftRightSame(starts.parts[i], mark);
      StorePart(found ? hn::Or(LoadPart(out, i), marks) : marks, out, i);
    }
    found = true;
  }
  return found;
}

}  // namespace bmpsan::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#pragma clang unsafe_buffer_usage end

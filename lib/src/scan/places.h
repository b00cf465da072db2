#ifndef BMPSAN_SCAN_PLACES_H_
#define BMPSAN_SCAN_PLACES_H_

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>

#include "simd/planes.h"

namespace bmpsan {

// A set of places in a block. An operation on whole sets takes the same few
// instructions for each 64 places, whatever the sets hold.
class Places {
 public:
  static constexpr size_t kCount = Plane::kLanes * Plane::kStride;

  // As a loop or an initializer, GCC makes this a `rep stos`, which is slow to
  // start.
  Places() {
#pragma GCC unroll 24
    for (size_t i = 0; i < kWords; ++i) words_[i] = 0;
  }

  explicit Places(const Plane& plane) {
    static_assert(4 * Plane::kStride == size_t{3} * 64);
    uint64_t overlap = 0;
    for (size_t i = 0; i < kWords / 3; ++i) {
      const auto lane = [&](size_t n) { return plane.lanes[4 * i + n]; };
      words_[3 * i] = overlap | lane(0) | lane(1) >> 48;
      words_[3 * i + 1] = lane(1) << 16 | lane(2) >> 32;
      words_[3 * i + 2] = lane(2) << 32 | lane(3) >> 16;
      overlap = lane(3) << 48;
    }
  }

  static Places Before(size_t end) {
    return Of([end](size_t i) {
      return end >= 64 * i + 64 ? kAll : end > 64 * i ? ~(kAll >> end % 64) : 0;
    });
  }

  explicit operator bool() const {
    uint64_t any = 0;
    for (const uint64_t word : words_) any |= word;
    return any != 0;
  }

  friend Places operator&(const Places& a, const Places& b) {
    return Of([&](size_t i) { return a.words_[i] & b.words_[i]; });
  }
  friend Places operator|(const Places& a, const Places& b) {
    return Of([&](size_t i) { return a.words_[i] | b.words_[i]; });
  }
  friend Places operator-(const Places& a, const Places& b) {
    return Of([&](size_t i) { return a.words_[i] & ~b.words_[i]; });
  }

  // The places that have one of these kDistance further on.
  template <size_t kDistance>
  Places At() const {
    static_assert(kDistance > 0 && kDistance < 64);
    Places result(kUnset);
    for (size_t i = 0; i + 1 < kWords; ++i) {
      result.words_[i] =
          words_[i] << kDistance | words_[i + 1] >> (64 - kDistance);
    }
    result.words_.back() = words_.back() << kDistance;
    return result;
  }

  // These, and the places that have one of these less than kDistance on.
  template <size_t kDistance>
  Places Within() const {
    static_assert(kDistance >= 64);
    Places result(kUnset);
    size_t spill = 0;  // How far the later words reach into this one.
    for (size_t i = kWords; i-- > 0;) {
      const uint64_t word = words_[i];
      result.words_[i] = word | -word | (spill < 64 ? ~(kAll << spill) : kAll);
      spill = word != 0 ? kDistance - 1 - FirstIn(word)
                        : spill - std::min<size_t>(spill, 64);
    }
    return result;
  }

  // These, and the places from which an unbroken run of `path` leads to one of
  // these. It is how a carry runs through a sum.
  Places Through(const Places& path) const {
    Places result(kUnset);
    uint64_t carry = 0;
    for (size_t i = kWords; i-- > 0;) {
      const uint64_t goals = words_[i];
      const uint64_t open = goals | path.words_[i];
      result.words_[i] = goals | (open & ~(open + goals + carry));
      carry = result.words_[i] >> 63;
    }
    return result;
  }

  // The first from `range` on, or kCount.
  size_t FirstFrom(size_t place) const {
    for (; place < kCount; place += 64 - place % 64) {
      const uint64_t rest = words_[place / 64] << place % 64;
      if (rest != 0) return place + FirstIn(rest);
    }
    return kCount;
  }

  // Goes from the last to the first.
  template <typename Visit>
  void ForEach(Visit visit) const {
    for (size_t i = kWords; i-- > 0;) {
      for (uint64_t rest = words_[i]; rest != 0; rest &= rest - 1) {
        visit(64 * i + LastIn(rest));
      }
    }
  }

  template <typename Test>
  Places Where(Test test) const {
    return Of([&](size_t i) {
      uint64_t kept = 0;
      for (uint64_t rest = words_[i]; rest != 0; rest &= rest - 1) {
        kept |= test(64 * i + LastIn(rest)) ? rest & -rest : 0;
      }
      return kept;
    });
  }

 private:
  static constexpr size_t kWords = kCount / 64;
  static constexpr uint64_t kAll = ~uint64_t{0};

  enum Unset { kUnset };
  explicit Places(Unset /*unset*/) {}

  template <typename Word>
  static Places Of(Word word) {
    Places result(kUnset);
    for (size_t i = 0; i < kWords; ++i) result.words_[i] = word(i);
    return result;
  }

  static size_t FirstIn(uint64_t word) {
    return static_cast<size_t>(std::countl_zero(word));
  }
  static size_t LastIn(uint64_t word) {
    return 63 - static_cast<size_t>(std::countr_zero(word));
  }

  // A word's first place is its top bit, so that a carry runs backwards: from
  // the evidence to the tag that it bears out.
  std::array<uint64_t, kWords> words_;
};

}  // namespace bmpsan

#endif  // BMPSAN_SCAN_PLACES_H_

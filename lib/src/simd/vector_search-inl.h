// The kernel find_candidates on Highway. Is included once for each vector unit,
// so it has no include guard.

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>

#include "hwy/highway.h"
#include "simd/kernels.h"

HWY_BEFORE_NAMESPACE();
namespace bmpsan::HWY_NAMESPACE {

// Candidates is not zero at each of kScanStep positions where a signature may
// start, going by the prefilter's coarse tables. `load(i)` gives the bytes from
// i on. The quick form takes half the time, and lets through about one position
// in 700 of noise.
static_assert(Prefilter::kWidth == 4);
#if HWY_TARGET == HWY_AVX3_DL
inline constexpr size_t kScanStep = kSize - 2;

// Loads that span two cache lines are what limits this loop, so the last two
// positions reuse those of the first two.
template <bool kQuick = false, typename Load>
HWY_INLINE V8 Candidates(const Prefilter& filter, Load load) {
  const auto admitted = [&](size_t position, V8 bytes) HWY_ATTR {
    return LookUpSixBits(hn::LoadU(kD8, filter[position].low_six_bits.data()),
                         bytes);
  };
  const V8 even = load(0);
  const V8 odd = load(1);
  const V8 back = LookUpSixBits(hn::And(admitted(2, even), admitted(3, odd)),
                                hn::Iota(kD8, 2), ~uint64_t{0} >> 2);
  return hn::And(hn::And(admitted(0, even), admitted(1, odd)), back);
}
#else
inline constexpr size_t kScanStep = kSize;

template <bool kQuick = false, typename Load>
HWY_INLINE V8 Candidates(const Prefilter& filter, Load load) {
  if constexpr (kQuick) {
    const V8 first = load(0);
    const V8 slot =
        hn::BitCast(kD8, hn::Abs(hn::BitCast(hn::RebindToSigned<D8>(), first)));
    const V8 groups =
        hn::And(hn::And(LookUpAscii(filter.first_groups(), slot),
                        LookUp(filter[1].low_nibble, LowNibbles(load(1)))),
                LookUp(filter[2].low_nibble, LowNibbles(load(2))));
    return hn::IfThenElseZero(
        hn::Eq(LookUpAscii(filter.first_bytes(), slot), first), groups);
  }
  const auto admitted = [&](size_t position) HWY_ATTR {
    const V8 bytes = load(position);
    return hn::And(LookUp(filter[position].low_nibble, LowNibbles(bytes)),
                   LookUp(filter[position].high_nibble, HighNibbles(bytes)));
  };
  return hn::And(hn::And(admitted(0), admitted(1)),
                 hn::And(admitted(2), admitted(3)));
}
#endif

template <bool kQuick>
HWY_INLINE bool PairIsClean(const Prefilter& filter, Bytes pair) {
  const auto candidates_at = [&](size_t at) HWY_ATTR {
    return Candidates<kQuick>(
        filter, [&](size_t i) HWY_ATTR { return LoadAt(pair, at + i); });
  };
  const V8 either = hn::Or(candidates_at(0), candidates_at(kScanStep));
  return hn::AllTrue(kD8, hn::Eq(either, hn::Zero(kD8)));
}

// Visits the candidates among the kScanStep positions from `at` on.
inline void VisitStep(const Prefilter& filter, Bytes in, size_t at,
                      PositionVisitor visit) {
  constexpr size_t kWidth = Prefilter::kWidth;
  // To test some positions twice is quicker than to load a part of a vector.
  const size_t from = kScanStep == kSize && in.size() >= kSize + kWidth
                          ? std::min(at, in.size() - kSize - (kWidth - 1))
                          : at;
  const V8 candidates = Candidates(
      filter, [&](size_t i) HWY_ATTR { return LoadUpTo(in, from + i); });
  std::array<uint8_t, 8> mask = {};
  hn::StoreMaskBits(kD8, hn::Ne(candidates, hn::Zero(kD8)), mask.data());
  for (auto bits = std::bit_cast<uint64_t>(mask) >> (at - from); bits != 0;
       bits &= bits - 1) {
    const size_t start = at + static_cast<size_t>(std::countr_zero(bits));
    if (start + kWidth > in.size()) break;
    if (filter.GroupsOf(in.subspan(start, kWidth)) != 0) visit(start);
  }
}

inline void FindCandidates(const Prefilter& filter, Bytes in,
                           PositionVisitor visit) {
  constexpr size_t kPair = 2 * kScanStep;
  constexpr size_t kReach = 2 * kSize + Prefilter::kWidth;
  size_t at = 0;
  while (in.size() - at >= kReach) {
    // A branch on each quick test would often be mispredicted, so the results
    // for 64 pairs are gathered first. The last pair has the lowest bit.
    uint64_t suspects = 0;
    at += SkipPairs<kScanStep, kReach>(
        in.subspan(at).at_most(63 * kPair + kReach), 0,
        [&](Bytes pair) HWY_ATTR {
          suspects =
              suspects << 1 | !PairIsClean</*kQuick=*/true>(filter, pair);
          return true;
        });
    while (suspects != 0) {
      const auto bit = static_cast<size_t>(63 - std::countl_zero(suspects));
      suspects ^= uint64_t{1} << bit;
      const size_t pair = at - (bit + 1) * kPair;
      if (PairIsClean</*kQuick=*/false>(filter, in.subspan(pair, kReach))) {
        continue;
      }
      VisitStep(filter, in, pair, visit);
      VisitStep(filter, in, pair + kScanStep, visit);
    }
  }
  for (; at + Prefilter::kWidth <= in.size(); at += kScanStep) {
    VisitStep(filter, in, at, visit);
  }
}

}  // namespace bmpsan::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

// What the vector kernels are made of: lookups, and loops that walk a row and
// never touch a byte outside it. Is included once for each vector unit, so it
// has no include guard.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>

#include "bytes/span.h"
#include "hwy/highway.h"

HWY_BEFORE_NAMESPACE();
namespace bmpsan::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using D8 = hn::ScalableTag<uint8_t>;
using D32 = hn::ScalableTag<uint32_t>;
using V8 = hn::Vec<D8>;
using V32 = hn::Vec<D32>;
inline constexpr D8 kD8;
inline constexpr D32 kD32;
inline constexpr size_t kSize = hn::MaxLanes(kD8);

HWY_INLINE V8 LowNibbles(V8 bytes) { return hn::And(bytes, hn::Set(kD8, 15)); }
HWY_INLINE V8 HighNibbles(V8 bytes) { return hn::ShiftRight<4>(bytes); }

// Each index is below 16.
HWY_INLINE V8 LookUp(Bytes sixteen, V8 indexes) {
  return hn::TableLookupBytes(hn::LoadDup128(kD8, sixteen.first(16).data()),
                              indexes);
}

// Goes by the low nibble, and gives 0 where the top bit is set. That is just
// what x86 does; Arm gives 0 for any index of 16 or more.
HWY_INLINE V8 LookUpAscii(Bytes sixteen, V8 bytes) {
#if !HWY_ARCH_X86
  bytes = hn::And(bytes, hn::Set(kD8, 0x8F));
#endif
  return hn::TableLookupBytesOr0(hn::LoadDup128(kD8, sixteen.first(16).data()),
                                 bytes);
}

#if HWY_TARGET == HWY_AVX3_DL
// Highway 1.0 has no lookup of bytes across a whole vector.
HWY_INLINE V8 LookUpSixBits(V8 table, V8 indexes,
                            uint64_t lanes = ~uint64_t{0}) {
  return V8{_mm512_maskz_permutexvar_epi8(lanes, indexes.raw, table.raw)};
}
#endif

HWY_INLINE V8 LoadAt(Bytes in, size_t at) {
  return hn::LoadU(kD8, in.subspan(at, kSize).data());
}

// The bytes from `at` on, with zeros for those that `in` does not have.
HWY_INLINE V8 LoadUpTo(Bytes in, size_t at) {
  const Bytes rest = in.subspan(at);
  if (HWY_LIKELY(rest.size() >= kSize)) return hn::LoadU(kD8, rest.data());
#if HWY_MEM_OPS_MIGHT_FAULT
  std::array<uint8_t, kSize> padded = {};
  CopyBytes(rest, padded);
  return hn::LoadU(kD8, padded.data());
#else
  return hn::MaskedLoad(hn::FirstN(kD8, rest.size()), kD8, rest.data());
#endif
}

// Stores from `at` on as much of `bytes` as `out` has room for.
HWY_INLINE void StoreUpTo(V8 bytes, MutableBytes out, size_t at) {
  const MutableBytes rest = out.subspan(at);
  if (HWY_LIKELY(rest.size() >= kSize)) {
    return hn::StoreU(bytes, kD8, rest.data());
  }
#if HWY_MEM_OPS_MIGHT_FAULT
  std::array<uint8_t, kSize> whole;
  hn::StoreU(bytes, kD8, whole.data());
  CopyBytes(Bytes(whole).first(rest.size()), rest);
#else
  hn::BlendedStore(bytes, hn::FirstN(kD8, rest.size()), kD8, rest.data());
#endif
}

// Goes on from `at`, two steps at a time, while `can_skip` says so of the
// bytes. It may read kReach bytes from there.
template <size_t kStep, size_t kReach, typename CanSkip>
HWY_INLINE size_t SkipPairs(Bytes in, size_t at, CanSkip can_skip) {
  static_assert(kReach >= 2 * kStep);
  if (in.size() < kReach) return at;
// SAFETY: the loop stops kReach bytes before the end.
#pragma clang unsafe_buffer_usage begin
  while (at <= in.size() - kReach && can_skip(Bytes(in.data() + at, kReach))) {
    at += 2 * kStep;
  }
#pragma clang unsafe_buffer_usage end
  return at;
}

// `step` turns the first kIn bytes of a vector into the first kOut of another.
// The rest of that is overwritten by the next.
template <size_t kIn, size_t kOut, typename Step>
HWY_INLINE void Convert(Bytes in, MutableBytes out, Step step) {
  size_t from = 0;
  size_t to = 0;
  if (in.size() >= kSize && out.size() >= kSize) {
    const size_t whole =
        std::min((in.size() - kSize) / kIn, (out.size() - kSize) / kOut);
    for (; from <= whole * kIn; from += kIn, to += kOut) {
// SAFETY: `whole` leaves room for a vector in both.
#pragma clang unsafe_buffer_usage begin
      hn::StoreU(step(hn::LoadU(kD8, in.data() + from)), kD8, out.data() + to);
#pragma clang unsafe_buffer_usage end
    }
    // To convert some bytes twice is quicker than to load a part of a vector.
    if (kIn == kOut && in.size() == out.size()) from = to = in.size() - kSize;
  }
  for (; from < in.size() && to < out.size(); from += kIn, to += kOut) {
    StoreUpTo(step(LoadUpTo(in, from)), out, to);
  }
}

}  // namespace bmpsan::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

// The kernels of kernels.h on Highway. vector.cc includes this once for each
// vector unit, so it has no include guard.

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>

#include "hwy/highway.h"
#include "simd/kernels.h"
#include "simd/vector_rows-inl.h"

HWY_BEFORE_NAMESPACE();
namespace bmpsan::HWY_NAMESPACE {

HWY_INLINE V8 LowNibbles(V8 bytes) { return hn::And(bytes, hn::Set(kD8, 15)); }
HWY_INLINE V8 HighNibbles(V8 bytes) { return hn::ShiftRight<4>(bytes); }

// Each index is below 16.
HWY_INLINE V8 LookUp(const uint8_t* sixteen, V8 indexes) {
  return hn::TableLookupBytes(hn::LoadDup128(kD8, sixteen), indexes);
}

HWY_INLINE hn::Mask<D8> TopBitSet(V8 bytes) {
  return hn::TestBit(bytes, hn::Set(kD8, 0x80));
}

HWY_INLINE PixelBits FoldLanes(V32 all, V32 any) {
  std::array<uint32_t, kSize / 4> alls;
  std::array<uint32_t, kSize / 4> anys;
  hn::StoreU(all, kD32, alls.data());
  hn::StoreU(any, kD32, anys.data());
  PixelBits bits;
  for (const uint32_t lane : alls) bits.all &= lane;
  for (const uint32_t lane : anys) bits.any |= lane;
  return bits;
}

// Moves the first three bytes of each lane together, to the front.
HWY_INLINE V8 WithoutFourthBytes(V32 pixels) {
  static constexpr uint8_t kInBlock[16] = {0, 1, 2,  4,  5,  6,
                                           8, 9, 10, 12, 13, 14};
  const V8 blocks = hn::TableLookupBytes(hn::BitCast(kD8, pixels),
                                         hn::LoadDup128(kD8, kInBlock));
  if constexpr (kSize == 16) return blocks;
  static constexpr int32_t kLanes[16] = {0, 1, 2,  4,  5,  6,
                                         8, 9, 10, 12, 13, 14};
  static constexpr int32_t kLanesOfTwoBlocks[8] = {0, 1, 2, 4, 5, 6};
  return hn::BitCast(
      kD8,
      hn::TableLookupLanes(
          hn::BitCast(kD32, blocks),
          hn::SetTableIndices(kD32, kSize == 32 ? kLanesOfTwoBlocks : kLanes)));
}

inline size_t FindOutside(const ByteSet& set, Bytes in) {
  static constexpr uint8_t kBits[16] = {1, 2, 4, 8, 16, 32, 64, 128,
                                        1, 2, 4, 8, 16, 32, 64, 128};
  for (size_t at = 0; at < in.size(); at += kSize) {
    const V8 bytes = LoadUpTo(in, at);
    const V8 low = LowNibbles(bytes);
    const V8 slot =
        hn::IfThenElse(TopBitSet(bytes), LookUp(set.data() + 16, low),
                       LookUp(set.data(), low));
    const auto outside =
        hn::Eq(hn::And(slot, LookUp(kBits, HighNibbles(bytes))), hn::Zero(kD8));
    if (!hn::AllFalse(kD8, outside)) {
      const auto first = static_cast<size_t>(hn::FindFirstTrue(kD8, outside));
      return std::min(at + first, in.size());
    }
  }
  return in.size();
}

inline void MapBytes(const ByteMap& map, Bytes in, MutableBytes out) {
#if HWY_TARGET == HWY_AVX3_DL
  // Highway 1.0 has no lookup of bytes across a whole vector.
  const V8 first = hn::LoadU(kD8, map.data());
  const V8 second = hn::LoadU(kD8, map.data() + 64);
  const V8 third = hn::LoadU(kD8, map.data() + 128);
  const V8 fourth = hn::LoadU(kD8, map.data() + 192);
  Convert<kSize, kSize>(in, out, [&](V8 bytes) HWY_ATTR {
    return hn::IfThenElse(
        TopBitSet(bytes),
        V8{_mm512_permutex2var_epi8(third.raw, bytes.raw, fourth.raw)},
        V8{_mm512_permutex2var_epi8(first.raw, bytes.raw, second.raw)});
  });
#else
  // Sixteen lookups for 16 bytes are slower than one for each.
  if constexpr (kSize == 16) return ScalarKernels().map_bytes(map, in, out);
  Convert<kSize, kSize>(in, out, [&](V8 bytes) HWY_ATTR {
    // A lookup gives 0 where the index has its top bit set. The addition sets
    // it in all but the bytes of one sixteenth.
    V8 mapped = hn::Zero(kD8);
    for (size_t start = 0; start < map.size(); start += 16) {
      const V8 indexes = hn::SaturatedAdd(bytes, hn::Set(kD8, 0x70));
      mapped =
          hn::Or(mapped, hn::TableLookupBytesOr0(
                             hn::LoadDup128(kD8, map.data() + start), indexes));
      bytes = hn::Sub(bytes, hn::Set(kD8, 16));
    }
    return mapped;
  });
#endif
}

inline void MapNibbles(const ByteMap& map, Bytes in, MutableBytes out) {
  const V8 low = hn::LoadDup128(kD8, map.data());
  const V8 high = hn::ShiftLeft<4>(low);
  Convert<kSize, kSize>(in, out, [&](V8 bytes) HWY_ATTR {
    return hn::Or(hn::TableLookupBytes(low, LowNibbles(bytes)),
                  hn::TableLookupBytes(high, HighNibbles(bytes)));
  });
}

inline void PackNibbles(Bytes in, MutableBytes out) {
  Convert<kSize, kSize / 2>(in, out, [](V8 bytes) HWY_ATTR {
    const auto pairs = hn::BitCast(hn::Repartition<uint16_t, D8>(), bytes);
    const V8 joined = hn::BitCast(
        kD8, hn::Or(hn::ShiftLeft<4>(pairs), hn::ShiftRight<8>(pairs)));
    return hn::ConcatEven(kD8, joined, joined);
  });
}

// The channel's 8-bit value, in the top byte of each lane.
HWY_INLINE V32 Scale(const Channel& channel, V32 pixels) {
  static_assert(Channel::kFractionBits == 24);
  const V32 value =
      hn::And(hn::ShiftRightSame(pixels, static_cast<int>(channel.shift)),
              hn::Set(kD32, channel.max));
  const V32 rounded = hn::Add(hn::Mul(value, hn::Set(kD32, channel.factor)),
                              hn::Set(kD32, 1U << 23));
  return hn::And(rounded, hn::Set(kD32, 0xFF000000));
}

template <size_t kInSize, size_t kOutSize>
uint32_t UnpackAs(const std::array<Channel, 4> channels, Bytes in,
                  MutableBytes out) {
  V32 any = hn::Zero(kD32);
  Convert<kSize / 4 * kInSize, kSize / 4 * kOutSize>(
      in, out, [&](V8 bytes) HWY_ATTR {
        V32 pixels = hn::BitCast(kD32, bytes);
        if constexpr (kInSize == 2) {
          const hn::Repartition<uint16_t, D8> d16;
          pixels = hn::PromoteTo(kD32, hn::LowerHalf(hn::BitCast(d16, bytes)));
        }
        any = hn::Or(any, pixels);
        const V32 bgr = hn::Or3(hn::ShiftRight<24>(Scale(channels[0], pixels)),
                                hn::ShiftRight<16>(Scale(channels[1], pixels)),
                                hn::ShiftRight<8>(Scale(channels[2], pixels)));
        if constexpr (kOutSize == 3) return WithoutFourthBytes(bgr);
        return hn::BitCast(kD8, hn::Or(bgr, Scale(channels[3], pixels)));
      });
  return FoldLanes(any, any).any;
}

inline uint32_t Unpack(const Unpacking& how, Bytes in, MutableBytes out) {
  if (!std::ranges::all_of(how.channels, &Channel::multiplies)) {
    return ScalarKernels().unpack(how, in, out);
  }
  if (how.in_size == 2) {
    return how.out_size == 3 ? UnpackAs<2, 3>(how.channels, in, out)
                             : UnpackAs<2, 4>(how.channels, in, out);
  }
  return how.out_size == 3 ? UnpackAs<4, 3>(how.channels, in, out)
                           : UnpackAs<4, 4>(how.channels, in, out);
}

inline uint32_t DropFourthByte(Bytes in, MutableBytes out) {
  V32 any = hn::Zero(kD32);
  Convert<kSize, kSize / 4 * 3>(in, out, [&](V8 bytes) HWY_ATTR {
    const V32 pixels = hn::BitCast(kD32, bytes);
    any = hn::Or(any, pixels);
    return WithoutFourthBytes(pixels);
  });
  return FoldLanes(any, any).any;
}

inline bool ClearTransparent(Bytes in, MutableBytes out) {
  V32 cleared = hn::Zero(kD32);
  Convert<kSize, kSize>(in, out, [&](V8 bytes) HWY_ATTR {
    const V32 pixels = hn::BitCast(kD32, bytes);
    const V32 hidden = hn::IfThenElseZero(
        hn::Eq(hn::ShiftRight<24>(pixels), hn::Zero(kD32)), pixels);
    cleared = hn::Or(cleared, hidden);
    return hn::BitCast(kD8, hn::Xor(pixels, hidden));
  });
  return !hn::AllTrue(kD32, hn::Eq(cleared, hn::Zero(kD32)));
}

inline PixelBits FoldPixels(Bytes in) {
  V32 any = hn::Zero(kD32);
  V32 all = hn::Not(any);
  for (size_t at = 0; at < in.size(); at += kSize) {
    V32 pixels = hn::BitCast(kD32, LoadUpTo(in, at));
    any = hn::Or(any, pixels);
    if (const size_t left = in.size() - at; left < kSize) {
      pixels = hn::IfThenElse(hn::FirstN(kD32, left / 4), pixels, all);
    }
    all = hn::And(all, pixels);
  }
  return FoldLanes(all, any);
}

// The groups that may admit each of `bytes` at one position of a signature.
HWY_INLINE V8 Admitted(const Prefilter::Position& tables, V8 bytes) {
#if HWY_TARGET == HWY_AVX3_DL
  return V8{_mm512_maskz_permutexvar_epi8(
      ~uint64_t{0}, bytes.raw, hn::LoadU(kD8, tables.low_six_bits.data()).raw)};
#else
  return hn::And(LookUp(tables.low_nibble.data(), LowNibbles(bytes)),
                 LookUp(tables.high_nibble.data(), HighNibbles(bytes)));
#endif
}

// Bit n is set if a signature may start at byte n, going by the coarse tables.
// `load(i)` gives the bytes from i on.
template <typename Load>
HWY_INLINE uint64_t Suspects(const Prefilter& filter, Load load) {
  static_assert(Prefilter::kWidth == 4);
  const auto suspects = hn::Ne(
      hn::And(
          hn::And(Admitted(filter[0], load(0)), Admitted(filter[1], load(1))),
          hn::And(Admitted(filter[2], load(2)), Admitted(filter[3], load(3)))),
      hn::Zero(kD8));
  if (HWY_LIKELY(hn::AllFalse(kD8, suspects))) return 0;
  std::array<uint8_t, 8> bits = {};
  hn::StoreMaskBits(kD8, suspects, bits.data());
  return std::bit_cast<uint64_t>(bits);
}

inline size_t FindCandidate(const Prefilter& filter, Bytes in) {
  constexpr size_t kWidth = Prefilter::kWidth;
  for (size_t at = 0; at + kWidth <= in.size(); at += kSize) {
    uint64_t suspects = 0;
    for (; at + kSize + kWidth <= in.size(); at += kSize) {
      suspects = Suspects(filter, [&](size_t i) HWY_ATTR {
        return hn::LoadU(kD8, in.data() + at + i);
      });
      if (suspects != 0) break;
    }
    if (suspects == 0) {
      suspects = Suspects(
          filter, [&](size_t i) HWY_ATTR { return LoadUpTo(in, at + i); });
    }
    for (; suspects != 0; suspects &= suspects - 1) {
      const size_t start = at + static_cast<size_t>(std::countr_zero(suspects));
      if (start + kWidth > in.size()) break;
      if (filter.Passes(in.subspan(start, kWidth))) return start;
    }
  }
  return in.size();
}

inline constexpr Kernels kKernels = {HWY_STR(HWY_NAMESPACE),
                                     FindOutside,
                                     MapBytes,
                                     MapNibbles,
                                     PackNibbles,
                                     Unpack,
                                     DropFourthByte,
                                     ClearTransparent,
                                     FoldPixels,
                                     FindCandidate};

}  // namespace bmpsan::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

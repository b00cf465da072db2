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
// Must follow vector_rows-inl.h.
#include "simd/vector_search-inl.h"

HWY_BEFORE_NAMESPACE();
namespace bmpsan::HWY_NAMESPACE {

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

// Zero in each byte that is not in `set`.
HWY_INLINE V8 Membership(const ByteSet& set, V8 bytes) {
  static constexpr uint8_t kBits[16] = {1, 2, 4, 8, 16, 32, 64, 128,
                                        1, 2, 4, 8, 16, 32, 64, 128};
  const V8 slot = hn::Or(
      LookUpAscii(set.bits(), bytes),
      LookUpAscii(set.bits().subspan(16), hn::Xor(bytes, hn::Set(kD8, 0x80))));
  return hn::And(slot, LookUp(kBits, HighNibbles(bytes)));
}

// Like Membership, but with one lookup and not three. `values` comes from
// ByteSet::AsciiByLowNibble, which suits the banned bytes of nearly every file.
HWY_INLINE auto IsAmong(Bytes values, V8 bytes) {
  return hn::Eq(LookUpAscii(values, bytes), bytes);
}

inline size_t FindOutside(const ByteSet& set, Bytes in) {
  size_t at = 0;
  if (const auto others = (~set).AsciiByLowNibble()) {
    at = SkipPairs<kSize, 2 * kSize>(in, at, [&](Bytes pair) HWY_ATTR {
      return hn::AllFalse(kD8, hn::Or(IsAmong(*others, LoadAt(pair, 0)),
                                      IsAmong(*others, LoadAt(pair, kSize))));
    });
  }
  const auto inside = [&](V8 bytes) HWY_ATTR { return Membership(set, bytes); };
  for (; at < in.size(); at += kSize) {
    at = SkipPairs<kSize, 2 * kSize>(in, at, [&](Bytes pair) HWY_ATTR {
      const V8 least =
          hn::Min(inside(LoadAt(pair, 0)), inside(LoadAt(pair, kSize)));
      return hn::AllFalse(kD8, hn::Eq(least, hn::Zero(kD8)));
    });
    const auto outside = hn::Eq(inside(LoadUpTo(in, at)), hn::Zero(kD8));
    if (!hn::AllFalse(kD8, outside)) {
      const auto first = static_cast<size_t>(hn::FindFirstTrue(kD8, outside));
      return std::min(at + first, in.size());
    }
  }
  return in.size();
}

inline void MapBytes(const ByteMap& map, Bytes in, MutableBytes out) {
#if HWY_TARGET == HWY_AVX3_DL
  const V8 first = LoadAt(map, 0);
  const V8 second = LoadAt(map, 64);
  const V8 third = LoadAt(map, 128);
  const V8 fourth = LoadAt(map, 192);
  Convert<kSize, kSize>(in, out, [&](V8 bytes) HWY_ATTR {
    return hn::IfThenElse(
        hn::TestBit(bytes, hn::Set(kD8, 0x80)),
        V8{_mm512_permutex2var_epi8(third.raw, bytes.raw, fourth.raw)},
        V8{_mm512_permutex2var_epi8(first.raw, bytes.raw, second.raw)});
  });
#else
  // Sixteen lookups for 16 bytes are slower than one for each.
  if constexpr (kSize == 16) return ScalarKernels().map_bytes(map, in, out);
  // An index takes from each row of 16 entries up to its own, in either half of
  // the map. So a row holds only how it differs from the one before.
  ByteMap changes = map;
  for (size_t half = 0; half < 256; half += 128) {
    for (size_t i = 16; i < 128; ++i) changes[half + i] ^= map[half + i - 16];
  }
  Convert<kSize, kSize>(in, out, [&](V8 bytes) HWY_ATTR {
    V8 index = hn::And(bytes, hn::Set(kD8, 0x7F));
    V8 low = hn::Zero(kD8);
    V8 high = hn::Zero(kD8);
#pragma GCC unroll 2  // Unrolled whole, it runs out of registers.
    for (size_t row = 0; row < 128; row += 16) {
      low = hn::Xor(low, LookUpAscii(Bytes(changes).subspan(row), index));
      high =
          hn::Xor(high, LookUpAscii(Bytes(changes).subspan(128 + row), index));
      index = hn::Sub(index, hn::Set(kD8, 16));
    }
    return hn::IfThenElse(hn::TestBit(bytes, hn::Set(kD8, 0x80)), high, low);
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

inline void SpreadNibbles(const ByteMap& map, Bytes in, MutableBytes out) {
  const V8 table = hn::LoadDup128(kD8, map.data());
  Convert<kSize / 2, kSize>(in, out, [&](V8 bytes) HWY_ATTR {
    const auto wide =
        hn::PromoteTo(hn::Repartition<uint16_t, D8>(), hn::LowerHalf(bytes));
    const V8 halves = hn::BitCast(
        kD8, hn::Or(hn::ShiftRight<4>(wide), hn::ShiftLeft<8>(wide)));
    return hn::TableLookupBytes(table, LowNibbles(halves));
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

// Scales two narrow channels at once, in the halves of a lane.
class ChannelPair {
 public:
  ChannelPair(Channel::Narrow low, Channel::Narrow high)
      : to_top_(Pair(low.to_top, high.to_top)),
        mask_(Pair(low.mask, high.mask)),
        factor_(Pair(low.factor, high.factor)) {}

  // Each half of a lane has the pixel.
  HWY_INLINE V32 Scale(V32 twice) const {
    const V16 top = hn::Mul(hn::BitCast(D16(), twice), to_top_);
    const V16 value = hn::And(hn::ShiftRight<7>(top), mask_);
    return hn::BitCast(kD32, hn::MulFixedPoint15(value, factor_));
  }

 private:
  using D16 = hn::Repartition<int16_t, D8>;
  using V16 = hn::Vec<D16>;

  static V16 Pair(uint32_t low, uint32_t high) {
    return hn::BitCast(D16(), hn::Set(kD32, low | high << 16));
  }

  V16 to_top_;
  V16 mask_;
  V16 factor_;
};

inline uint32_t UnpackNarrow(const std::array<Channel, 4>& channels, Bytes in,
                             MutableBytes out) {
  const ChannelPair blue_red(channels[0].narrow, channels[2].narrow);
  const ChannelPair green(channels[1].narrow, {});
  V32 any = hn::Zero(kD32);
  Convert<kSize / 2, kSize / 4 * 3>(in, out, [&](V8 bytes) HWY_ATTR {
    const hn::Repartition<uint16_t, D8> d16;
    const V32 pixels =
        hn::PromoteTo(kD32, hn::LowerHalf(hn::BitCast(d16, bytes)));
    any = hn::Or(any, pixels);
    return WithoutFourthBytes(
        hn::Or(blue_red.Scale(hn::Or(pixels, hn::ShiftLeft<16>(pixels))),
               hn::ShiftLeft<8>(green.Scale(pixels))));
  });
  return FoldLanes(any, any).any;
}

inline uint32_t Unpack(const Unpacking& how, Bytes in, MutableBytes out) {
  if (!std::ranges::all_of(how.channels, &Channel::multiplies)) {
    return ScalarKernels().unpack(how, in, out);
  }
  if (how.in_size == 2 && how.out_size == 3 &&
      std::ranges::all_of(Span(how.channels).first(3), &Channel::is_narrow)) {
    return UnpackNarrow(how.channels, in, out);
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

inline void ToFourBytes(size_t in_size, bool swap, Bytes in, MutableBytes out) {
  static constexpr uint8_t kShuffles[2][2][16] = {
      {{0, 1, 2, 0, 3, 4, 5, 0, 6, 7, 8, 0, 9, 10, 11, 0},
       {2, 1, 0, 0, 5, 4, 3, 0, 8, 7, 6, 0, 11, 10, 9, 0}},
      {{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15},
       {2, 1, 0, 3, 6, 5, 4, 7, 10, 9, 8, 11, 14, 13, 12, 15}}};
  const V8 shuffle =
      hn::LoadDup128(kD8, Span(Span(kShuffles)[in_size - 3])[swap ? 1 : 0]);
  if (in_size == 4) {
    return Convert<kSize, kSize>(in, out, [&](V8 bytes) HWY_ATTR {
      return hn::TableLookupBytes(bytes, shuffle);
    });
  }
  // Gives each block of 16 bytes the 12 that it is made from.
  static constexpr int32_t kLanes[16] = {0, 1, 2, 0, 3, 4,  5,  0,
                                         6, 7, 8, 0, 9, 10, 11, 0};
  const auto lanes = hn::SetTableIndices(kD32, kLanes);
  const V8 alpha = hn::BitCast(kD8, hn::Set(kD32, 0xFF000000));
  Convert<kSize / 4 * 3, kSize>(in, out, [&](V8 bytes) HWY_ATTR {
    const V32 blocks = hn::TableLookupLanes(hn::BitCast(kD32, bytes), lanes);
    return hn::Or(hn::TableLookupBytes(hn::BitCast(kD8, blocks), shuffle),
                  alpha);
  });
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

// `flips_of` gives 1 for each byte to be flipped, and 0 for any other.
template <typename FlipsOf>
HWY_INLINE bool Flip(Bytes in, MutableBytes out, FlipsOf flips_of) {
  V8 flipped = hn::Zero(kD8);
  const auto flip = [&](V8 bytes) HWY_ATTR {
    const V8 flips = flips_of(bytes);
    flipped = hn::Or(flipped, flips);
    return hn::Xor(bytes, flips);
  };
  // Stores limit this loop, so all but the first are aligned.
  size_t start = 0;
  if (in.size() >= 2 * kSize) {
    StoreUpTo(flip(LoadAt(in, 0)), out, 0);
    start = kSize - std::bit_cast<uintptr_t>(out.data()) % kSize;
  }
  Convert<kSize, kSize>(in.subspan(start), out.subspan(start), flip);
  return !hn::AllTrue(kD8, hn::Eq(flipped, hn::Zero(kD8)));
}

inline bool Defuse(ByteSet set, Bytes in, MutableBytes out) {
  const V8 one = hn::Set(kD8, 1);
  if (const auto values = set.AsciiByLowNibble()) {
    return Flip(in, out, [&, table = *values](V8 bytes) HWY_ATTR {
      return hn::IfThenElseZero(IsAmong(table, bytes), one);
    });
  }
  return Flip(in, out, [&](V8 bytes) HWY_ATTR {
    return hn::Min(Membership(set, bytes), one);
  });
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

inline constexpr Kernels kKernels = {HWY_STR(HWY_NAMESPACE),
                                     FindOutside,
                                     MapBytes,
                                     MapNibbles,
                                     SpreadNibbles,
                                     PackNibbles,
                                     Unpack,
                                     DropFourthByte,
                                     ToFourBytes,
                                     ClearTransparent,
                                     Defuse,
                                     FoldPixels,
                                     FindCandidates};

}  // namespace bmpsan::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

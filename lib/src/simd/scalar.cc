#include "bytes/reader.h"
#include "simd/kernels.h"

namespace bmpsan {
namespace {

size_t FindOutside(const ByteSet& set, Bytes in) {
  size_t i = 0;
  while (i < in.size() && set.contains(in[i])) ++i;
  return i;
}

void MapBytes(const ByteMap& map, Bytes in, MutableBytes out) {
  for (size_t i = 0; i < in.size(); ++i) out[i] = map[in[i]];
}

void MapNibbles(const ByteMap& map, Bytes in, MutableBytes out) {
  for (size_t i = 0; i < in.size(); ++i) {
    out[i] = static_cast<uint8_t>(map[in[i] >> 4] << 4 | map[in[i] & 15]);
  }
}

void SpreadNibbles(const ByteMap& map, Bytes in, MutableBytes out) {
  for (size_t i = 0; i < out.size(); ++i) {
    out[i] = map[i % 2 == 0 ? in[i / 2] >> 4 : in[i / 2] & 15];
  }
}

void PackNibbles(Bytes in, MutableBytes out) {
  for (size_t i = 0; i < out.size(); ++i) {
    out[i] = static_cast<uint8_t>(in[2 * i] << 4 | in[2 * i + 1]);
  }
}

uint8_t Scale(const Channel& channel, uint32_t pixel) {
  if (channel.max == 0) return 0;
  const uint64_t value = (pixel >> channel.shift) & channel.max;
  return static_cast<uint8_t>((value * 255 + channel.max / 2) / channel.max);
}

uint32_t Unpack(const Unpacking& how, Bytes in, MutableBytes out) {
  uint32_t any = 0;
  size_t written = 0;
  for (Reader pixels(in); !pixels.empty();) {
    const uint32_t pixel = pixels.Number(how.in_size);
    any |= pixel;
    for (size_t i = 0; i < how.out_size; ++i) {
      out[written++] = Scale(how.channels[i], pixel);
    }
  }
  return any;
}

uint32_t DropFourthByte(Bytes in, MutableBytes out) {
  uint32_t any = 0;
  for (Reader pixels(in); !pixels.empty(); out.remove_prefix(3)) {
    pixels.Slice(0, 3).CopyTo(out);
    any |= pixels.Number(4);
  }
  return any;
}

void ToFourBytes(size_t in_size, bool swap, Bytes in, MutableBytes out) {
  for (size_t x = 0; x < out.size() / 4; ++x) {
    for (size_t i = 0; i < 4; ++i) {
      const size_t from = swap && i % 2 == 0 ? 2 - i : i;
      out[4 * x + i] = from < in_size ? in[in_size * x + from] : 0xFF;
    }
  }
}

bool ClearTransparent(Bytes in, MutableBytes out) {
  bool changed = false;
  for (size_t i = 0; i < in.size(); ++i) {
    const uint8_t alpha = in[i | 3];
    out[i] = alpha == 0 ? 0 : in[i];
    changed |= out[i] != in[i];
  }
  return changed;
}

bool Defuse(ByteSet set, Bytes in, MutableBytes out) {
  bool changed = false;
  for (size_t i = 0; i < in.size(); ++i) {
    out[i] = set.contains(in[i]) ? in[i] ^ 1 : in[i];
    changed |= out[i] != in[i];
  }
  return changed;
}

PixelBits FoldPixels(Bytes in) {
  PixelBits bits;
  for (Reader pixels(in); !pixels.empty();) {
    const uint32_t pixel = pixels.Number(4);
    bits.all &= pixel;
    bits.any |= pixel;
  }
  return bits;
}

void FindCandidates(const Prefilter& filter, Bytes in, PositionVisitor visit) {
  for (size_t i = 0; i + Prefilter::kWidth <= in.size(); ++i) {
    if (filter.GroupsOf(in.subspan(i, Prefilter::kWidth)) != 0) visit(i);
  }
}

}  // namespace

const Kernels& ScalarKernels() {
  static constexpr Kernels kKernels = {
      "scalar",    FindOutside, MapBytes,       MapNibbles,  SpreadNibbles,
      PackNibbles, Unpack,      DropFourthByte, ToFourBytes, ClearTransparent,
      Defuse,      FoldPixels,  FindCandidates};
  return kKernels;
}

}  // namespace bmpsan

#ifndef BMPSAN_TESTS_SUPPORT_KERNEL_TWINS_H_
#define BMPSAN_TESTS_SUPPORT_KERNEL_TWINS_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "scan/magic_numbers.h"
#include "scan/signatures.h"
#include "simd/kernels.h"
#include "support/generate.h"

namespace bmpsan::test {

inline std::vector<size_t> CandidatesIn(const std::vector<uint8_t>& row,
                                        const Prefilter& filter,
                                        const Kernels& kernels) {
  std::vector<size_t> positions;
  kernels.find_candidates(filter, row,
                          [&](size_t at) { positions.push_back(at); });
  return positions;
}

// Runs every kernel of one implementation beside its scalar twin. Rows are
// allocated to their exact size, so that ASan sees a byte too many.
class KernelTwins {
 public:
  using Row = std::vector<uint8_t>;

  // Tables are drawn from `seed`.
  KernelTwins(const Kernels& kernels, uint64_t seed)
      : kernels_(kernels), random_(seed) {}

  // The name of a kernel that differs on this row, or nothing.
  std::string_view Disagreement(const Row& row) {
    const size_t size = row.size();
    const size_t pixels = size / 4;
    const Row quads(row.begin(), row.end() - static_cast<int>(size % 4));
    Row nibbles(row.begin(), row.end() - static_cast<int>(size % 2));
    for (uint8_t& nibble : nibbles) nibble %= 16;

    ByteMap map;
    for (uint8_t& entry : map) entry = static_cast<uint8_t>(random_.Below(256));
    ByteMap small_map = {};
    for (size_t i = 0; i < 16; ++i) small_map[i] = map[i] % 16;
    ByteSet set;
    for (size_t i = 0, known = random_.Below(size + 1); i < known; ++i) {
      set.insert(row[i]);
    }

    if (Differ(&Kernels::find_outside, set, row) ||
        Differ(&Kernels::find_outside, ~FewValuesOf(row), row)) {
      return "find_outside";
    }
    for (const Prefilter* filter :
         {&SignaturePrefilter(), &kMagicNumberFilter}) {
      if (CandidatesIn(row, *filter, kernels_) !=
          CandidatesIn(row, *filter, ScalarKernels())) {
        return "find_candidates";
      }
    }
    if (Differ(&Kernels::fold_pixels, quads)) return "fold_pixels";
    if (OutputsDiffer(size, &Kernels::map_bytes, map, row)) return "map_bytes";
    if (OutputsDiffer(size, &Kernels::map_nibbles, small_map, row)) {
      return "map_nibbles";
    }
    if (OutputsDiffer(2 * size - (size > 0 && random_.OneIn(2) ? 1 : 0),
                      &Kernels::spread_nibbles, map, row)) {
      return "spread_nibbles";
    }
    if (OutputsDiffer(size / 2, &Kernels::pack_nibbles, nibbles)) {
      return "pack_nibbles";
    }
    if (OutputsDiffer(3 * pixels, &Kernels::drop_fourth_byte, quads)) {
      return "drop_fourth_byte";
    }
    const Row triples(row.begin(), row.end() - static_cast<int>(size % 3));
    const bool swap = random_.OneIn(2);
    if (OutputsDiffer(4 * pixels, &Kernels::to_four_bytes, size_t{4}, swap,
                      quads) ||
        OutputsDiffer(size / 3 * 4, &Kernels::to_four_bytes, size_t{3}, swap,
                      triples)) {
      return "to_four_bytes";
    }
    if (OutputsDiffer(4 * pixels, &Kernels::clear_transparent, quads)) {
      return "clear_transparent";
    }
    if (OutputsDiffer(size, &Kernels::defuse, set.contains(0) ? ~set : set,
                      row) ||
        OutputsDiffer(size, &Kernels::defuse, FewValuesOf(row), row)) {
      return "defuse";
    }
    return UnpackDiffers(row) ? "unpack" : "";
  }

 private:
  // As few as most files ban.
  ByteSet FewValuesOf(const Row& row) {
    ByteSet set;
    for (int i = 0; i < 2 && !row.empty(); ++i) {
      const uint8_t value = row[random_.Below(row.size())];
      if (value != 0) set.insert(value);
    }
    return set;
  }

  Channel AnyChannel(uint32_t depth) {
    const uint32_t bits = random_.Below(random_.OneIn(8) ? depth + 1 : 13);
    const uint64_t mask = ((uint64_t{1} << bits) - 1)
                          << random_.Below(depth - bits + 1);
    return Channel(static_cast<uint32_t>(mask));
  }

  bool UnpackDiffers(const Row& row) {
    for (const uint32_t depth : {16U, 32U}) {
      for (const size_t out_size : {3U, 4U}) {
        const Unpacking how = {depth / 8,
                               out_size,
                               {AnyChannel(depth), AnyChannel(depth),
                                AnyChannel(depth), AnyChannel(depth)}};
        const Row in(row.begin(),
                     row.end() - static_cast<int>(row.size() % how.in_size));
        if (OutputsDiffer(in.size() / how.in_size * out_size, &Kernels::unpack,
                          how, in)) {
          return true;
        }
      }
    }
    return false;
  }

  template <typename Kernel, typename... Arguments>
  bool Differ(Kernel kernel, const Arguments&... arguments) const {
    return (kernels_.*kernel)(arguments...) !=
           (ScalarKernels().*kernel)(arguments...);
  }

  // The outputs start out unequal, so a byte that is not written shows.
  template <typename Kernel, typename... Arguments>
  bool OutputsDiffer(size_t size, Kernel kernel,
                     const Arguments&... arguments) const {
    Row ours(size, 0x55);
    Row twins(size, 0xAA);
    const auto run = [&](const Kernels& kernels, Row& out) {
      return (kernels.*kernel)(arguments..., absl::MakeSpan(out));
    };
    if constexpr (std::is_void_v<decltype(run(kernels_, ours))>) {
      run(kernels_, ours);
      run(ScalarKernels(), twins);
    } else if (run(kernels_, ours) != run(ScalarKernels(), twins)) {
      return true;
    }
    return ours != twins;
  }

  const Kernels& kernels_;
  Random random_;
};

}  // namespace bmpsan::test

#endif  // BMPSAN_TESTS_SUPPORT_KERNEL_TWINS_H_

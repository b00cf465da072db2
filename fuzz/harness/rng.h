// Random choices, seeded by a hash of the input. No byte of the input is spent
// on them, so a seed or a finding is an ordinary file. The fuzzing kit has a
// copy of this header, so it uses only the standard library.

#ifndef BMPSAN_FUZZ_HARNESS_RNG_H_
#define BMPSAN_FUZZ_HARNESS_RNG_H_

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <initializer_list>
#include <iterator>
#include <span>
#include <vector>

namespace bmpsan::fuzz {

using Bytes = std::vector<uint8_t>;

// 0 under a fuzzer. The replay driver counts it up, so that one file meets many
// sets of choices.
inline uint64_t replay_round = 0;

// The same on every platform, which the distributions of <random> are not.
class Rng {
 public:
  explicit Rng(uint64_t seed) : state_(seed) {}
  // If this hash changes, the kept corpus loses much of its coverage.
  explicit Rng(std::span<const uint8_t> input)
      : state_(replay_round << 32 | input.size()) {
    for (; input.size() >= 8; input = input.subspan(8)) {
      uint64_t word = 0;
      std::memcpy(&word, input.data(), sizeof word);
      state_ = (state_ ^ state_ >> 29 ^ word) * 0xBF58476D1CE4E5B9;
    }
    for (const uint8_t byte : input) state_ = (state_ ^ byte) * 0x100000001B3;
  }

  // SplitMix64.
  uint64_t Next() {
    uint64_t z = state_ += 0x9E3779B97F4A7C15;
    z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
    z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
    return z ^ (z >> 31);
  }

  // From 0 to `bound` - 1.
  template <typename T>
  T Below(T bound) {
    return static_cast<T>(Next() % static_cast<uint64_t>(bound));
  }
  uint8_t Byte() { return static_cast<uint8_t>(Next()); }
  bool OneIn(uint32_t n) { return Below(n) == 0; }

  template <typename List>
  auto Pick(const List& list) {
    return std::data(list)[Below(std::size(list))];
  }
  template <typename T>
  T Pick(std::initializer_list<T> list) {
    return list.begin()[Below(list.size())];
  }

 private:
  uint64_t state_;
};

}  // namespace bmpsan::fuzz

#endif  // BMPSAN_FUZZ_HARNESS_RNG_H_

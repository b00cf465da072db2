// What sites.py compiles into the library, so that one build holds every
// mutant.
//
// BMPSAN_MUTANT has the number of the one that is on. Without it the library
// behaves normally, and marks in the file BMPSAN_MUTANT_TRACE, a byte for each,
// the mutants that would have made a difference to some expression.

#ifndef BMPSAN_FUZZ_MUTANTS_SWITCH_H_
#define BMPSAN_FUZZ_MUTANTS_SWITCH_H_

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <type_traits>

namespace mutation {

inline int chosen = -1;
inline char* trace = nullptr;

// Ahead of the constructors of the library's tables.
[[gnu::constructor(101)]] inline void ReadEnvironment() {
  if (const char* number = std::getenv("BMPSAN_MUTANT")) {
    chosen = static_cast<int>(std::strtol(number, nullptr, 10));
  }
  const char* path = std::getenv("BMPSAN_MUTANT_TRACE");
  if (path == nullptr || trace != nullptr) return;
  const int file = open(path, O_RDWR);
  const auto size = static_cast<size_t>(lseek(file, 0, SEEK_END));
  trace =
      static_cast<char*>(mmap(nullptr, size, PROT_WRITE, MAP_SHARED, file, 0));
  if (trace == MAP_FAILED) std::abort();
  close(file);
}

[[gnu::noinline]] inline bool IsOn(int mutant) {
  if (trace != nullptr) trace[mutant] = 1;
  return mutant == chosen;
}

template <typename T>
constexpr T Choose(int mutant, T original, T mutated) {
  if (std::is_constant_evaluated() || original == mutated) return original;
  return IsOn(mutant) ? mutated : original;
}

// An `if`. Its first mutant is never taken, and the next one always.
constexpr bool Guard(int mutant, bool holds) {
  return Choose(mutant + 1, Choose(mutant, holds, false), true);
}

template <typename Function>
constexpr uint64_t WrappingAdd(int mutant, Function add, uint64_t a,
                               uint64_t b) {
  uint64_t wrapped = 0;
  __builtin_add_overflow(a, b, &wrapped);
  return Choose(mutant, add(a, b), wrapped);
}

template <typename Function>
constexpr uint64_t WrappingMul(int mutant, Function multiply, uint64_t a,
                               uint64_t b) {
  uint64_t wrapped = 0;
  __builtin_mul_overflow(a, b, &wrapped);
  return Choose(mutant, multiply(a, b), wrapped);
}

// `a * b` becomes `a * Narrowed{n} * b`, whose mutant keeps the low 32 bits.
struct Narrowed {
  friend constexpr Narrowed operator*(uint64_t left, Narrowed site) {
    return {site.mutant, left};
  }
  constexpr uint64_t operator*(uint64_t right) const {
    return Choose(mutant, left * right, (left * right) & UINT32_MAX);
  }

  int mutant;
  uint64_t left = 0;
};

// Stands for `std::` before min, max and clamp. Its first mutant gives the
// first argument, and the next one the second.
struct Unbounded {
  template <typename T>
  constexpr T min(const T& a, const T& b) const {
    return Choose(mutant + 1, Choose(mutant, std::min(a, b), a), b);
  }
  template <typename T>
  constexpr T max(const T& a, const T& b) const {
    return Choose(mutant + 1, Choose(mutant, std::max(a, b), a), b);
  }
  template <typename T>
  constexpr T clamp(const T& value, const T& low, const T& high) const {
    return Choose(mutant, std::clamp(value, low, high), value);
  }

  int mutant;
};

// `a < b` becomes `a < OffByOne{n} < b`. That binds as the original does, so
// nothing has to find where the operands begin and end.
struct OffByOne {
  int mutant;
};

template <typename T>
struct LeftOperand {
  const T& value;
  int mutant;
};

// Some types have only `<`, so the mutant is the original, flipped at a tie.
#define BMPSAN_MUTATE(op)                                               \
  template <typename T>                                                 \
  constexpr LeftOperand<T> operator op(const T& left, OffByOne site) {  \
    return {left, site.mutant};                                         \
  }                                                                     \
  template <typename T, typename U>                                     \
  constexpr bool operator op(LeftOperand<T> left, const U& right) {     \
    const bool holds = left.value op right;                             \
    const bool is_tie = !(left.value < right) && !(right < left.value); \
    return Choose(left.mutant, holds, holds != is_tie);                 \
  }
BMPSAN_MUTATE(<)
BMPSAN_MUTATE(<=)
BMPSAN_MUTATE(>)
BMPSAN_MUTATE(>=)
#undef BMPSAN_MUTATE

// Keeps a table from being made in the compiler, where no mutant is on.
template <typename Function>
Function AtRunTime(Function make) {
  return make;
}

}  // namespace mutation

#endif  // BMPSAN_FUZZ_MUTANTS_SWITCH_H_

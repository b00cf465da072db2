// How a fuzz target says that a promise is broken.

#ifndef BMPSAN_FUZZ_HARNESS_REQUIRE_H_
#define BMPSAN_FUZZ_HARNESS_REQUIRE_H_

#include <cstdio>
#include <cstdlib>
#include <utility>

#include "absl/status/statusor.h"

// Crashes, in every kind of build, unless `condition` holds.
#define FUZZ_REQUIRE(condition)       \
  ((condition) ? static_cast<void>(0) \
               : ::bmpsan::fuzz::Crash(__FILE__, __LINE__, #condition))

// The value of an absl::StatusOr, or a crash that shows its status.
#define FUZZ_VALUE(status_or) \
  ::bmpsan::fuzz::ValueOrCrash(status_or, __FILE__, __LINE__)

namespace bmpsan::fuzz {

[[noreturn]] inline void Crash(const char* file, int line, const char* what) {
  std::fprintf(stderr, "%s:%d: broken promise: %s\n", file, line, what);
  std::abort();
}

template <typename T>
T ValueOrCrash(absl::StatusOr<T> result, const char* file, int line) {
  if (!result.ok()) Crash(file, line, result.status().ToString().c_str());
  return *std::move(result);
}

}  // namespace bmpsan::fuzz

#endif  // BMPSAN_FUZZ_HARNESS_REQUIRE_H_

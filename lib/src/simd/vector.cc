// Compiles the kernels for each vector unit, and says which this processor has.
//
// Only Highway's headers are used. Its shared library times the clock when it
// is loaded, which takes longer than all of a run on a small file, so the
// compiler's own test of the processor stands in for Highway's.

#include "simd/kernels.h"

// SSE4 adds nothing that these kernels use, and they need vectors whose size is
// known when they are compiled.
#define HWY_DISABLED_TARGETS \
  (HWY_SSE4 | HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)
#define HWY_WANT_AVX3_DL
#define HWY_IS_DEBUG_BUILD 0  // Its assertions call into the library.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/vector.cc"
#include "hwy/foreach_target.h"
// Must follow foreach_target.h.
#include "hwy/highway.h"

#if HWY_TARGET != HWY_SCALAR && HWY_TARGET != HWY_EMU128
#include "simd/vector_kernels-inl.h"
#endif

#if HWY_ONCE
namespace bmpsan {

absl::InlinedVector<const Kernels*, 5> SupportedKernels() {
  absl::InlinedVector<const Kernels*, 5> kernels;
#if HWY_ARCH_X86
  __builtin_cpu_init();
  const bool avx2 = __builtin_cpu_supports("avx2") &&
                    __builtin_cpu_supports("bmi") &&
                    __builtin_cpu_supports("bmi2");
  [[maybe_unused]] const bool avx512 =
      BMPSAN_AVX512 && avx2 && __builtin_cpu_supports("avx512bw") &&
      __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl");
#if HWY_TARGETS & HWY_AVX3_DL
  if (avx512 && __builtin_cpu_supports("avx512vbmi") &&
      __builtin_cpu_supports("avx512vbmi2") &&
      __builtin_cpu_supports("avx512vnni") &&
      __builtin_cpu_supports("avx512bitalg") &&
      __builtin_cpu_supports("avx512vpopcntdq") &&
      __builtin_cpu_supports("gfni")) {
    kernels.push_back(&N_AVX3_DL::kKernels);
  }
#endif
#if HWY_TARGETS & HWY_AVX3
  if (avx512) kernels.push_back(&N_AVX3::kKernels);
#endif
#if HWY_TARGETS & HWY_AVX2
  if (avx2) kernels.push_back(&N_AVX2::kKernels);
#endif
#if HWY_TARGETS & HWY_SSSE3
  if (__builtin_cpu_supports("ssse3")) kernels.push_back(&N_SSSE3::kKernels);
#endif
#elif ((HWY_ARCH_ARM_A64 && defined(__AARCH64EL__)) || HWY_ARCH_WASM) && \
    !(HWY_STATIC_TARGET & (HWY_SCALAR | HWY_EMU128))
  kernels.push_back(&HWY_STATIC_DISPATCH(kKernels));
#endif
  kernels.push_back(&ScalarKernels());
  return kernels;
}

}  // namespace bmpsan
#endif  // HWY_ONCE

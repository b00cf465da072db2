// Changes a BMP the way that its structure suggests, for fuzzing any decoder.
// Blind changes seldom get several fields to agree, and few paths are open
// until they do.
//
// A libFuzzer target needs only to link bmpsan::mutator, or the fuzzing kit's
// bmpsan_mutator.o, which brings an LLVMFuzzerCustomMutator. This call is for
// other engines, and for a target that has a custom mutator of its own. It can
// be called from C.

#ifndef BMPSAN_MUTATOR_H_
#define BMPSAN_MUTATOR_H_

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

// Makes one edit to the `size` bytes at `data`, which may be any bytes, and
// returns their new number. `data` has room for `max_size`. Within a release,
// the same bytes and `seed` give the same edit.
size_t bmpsan_mutate(uint8_t* data, size_t size, size_t max_size,
                     unsigned int seed);

#ifdef __cplusplus
}  // extern "C"
#endif

#endif  // BMPSAN_MUTATOR_H_

// Gives half of an engine's turns to the structure-aware mutator.

#include "bmpsan/mutator.h"

// Weak, because not every engine has it.
extern "C" __attribute__((weak)) size_t LLVMFuzzerMutate(uint8_t* data,
                                                         size_t size,
                                                         size_t max_size);

// Weak, so that a target's own custom mutator wins.
extern "C" __attribute__((weak)) size_t LLVMFuzzerCustomMutator(
    uint8_t* data, size_t size, size_t max_size, unsigned int seed) {
  return LLVMFuzzerMutate != nullptr && seed % 2 == 0
             ? LLVMFuzzerMutate(data, size, max_size)
             : bmpsan_mutate(data, size, max_size, seed);
}

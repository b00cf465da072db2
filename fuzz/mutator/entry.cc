// Gives half of an engine's turns to the structure-aware mutator.

#include <algorithm>

#include "mutator/mutator.h"

// Weak, because not every engine has it.
extern "C" __attribute__((weak)) size_t LLVMFuzzerMutate(uint8_t* data,
                                                         size_t size,
                                                         size_t max_size);

extern "C" size_t LLVMFuzzerCustomMutator(uint8_t* data, size_t size,
                                          size_t max_size, unsigned int seed) {
  bmpsan::fuzz::Dice dice(seed);
  if (LLVMFuzzerMutate != nullptr && dice.OneIn(2)) {
    return LLVMFuzzerMutate(data, size, max_size);
  }
  bmpsan::fuzz::Bytes file(data, data + size);
  MutateBmp(file, dice);
  size = std::min(file.size(), max_size);
  std::copy_n(file.begin(), size, data);
  return size;
}

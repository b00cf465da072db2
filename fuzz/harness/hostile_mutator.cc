// The mutator of hostile_worker. Changing bytes cannot grow a worker's answer
// so that it holds a larger picture, because several sizes must agree. So some
// mutations start from an honest answer about more than 1,024 pixels.

#include <algorithm>
#include <vector>

#include "harness/hostile_input.h"
#include "harness/rng.h"
#include "support/windows_icon.h"

// Weak, because an engine that calls no custom mutator need not have it.
extern "C" __attribute__((weak)) size_t LLVMFuzzerMutate(uint8_t* data,
                                                         size_t size,
                                                         size_t max_size);

namespace bmpsan::fuzz {
namespace {

std::vector<Transcript> HonestInputsOfLargerPictures() {
  std::vector<Transcript> inputs;
  for (const test::File& file :
       {test::Build(test::MakeBitmap({.bits = 1}, 33, 32)),
        test::Build(test::MakeBitmap({.bits = 8}, 257, 4)),
        test::Build(test::MakeBitmap({.bits = 24}, 5, 205)),
        test::BuildIco({test::MakeIconMember(4, 33, 32)})}) {
    for (uint8_t byte = 0; byte < 64; ++byte) {
      ChosenCall chosen = ChosenCall::From(byte);
      // Only this task sends the picture itself.
      if (chosen.task != sandbox::Task::kSanitize) continue;
      chosen.ico |= file.bytes[0] == 0;
      inputs.push_back(HonestInput(chosen, file.bytes));
    }
  }
  return inputs;
}

}  // namespace
}  // namespace bmpsan::fuzz

extern "C" size_t LLVMFuzzerCustomMutator(uint8_t* data, size_t size,
                                          size_t max_size, unsigned int seed) {
  static const auto* const inputs =
      new auto(bmpsan::fuzz::HonestInputsOfLargerPictures());
  bmpsan::fuzz::Rng rng(seed);
  const auto& honest = (*inputs)[rng.Below(inputs->size())];
  if (rng.OneIn(2) && honest.size() <= max_size) {
    std::ranges::copy(honest, data);
    size = honest.size();
  }
  return LLVMFuzzerMutate(data, size, max_size);
}

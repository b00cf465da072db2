#include "harness/dice.h"

#include <cstring>

namespace bmpsan::fuzz {

// A kept corpus meets the same choices only for as long as this stays the same.
Dice::Dice(View input) : state_(replay_round << 32 | input.size()) {
  for (; input.size() >= 8; input.remove_prefix(8)) {
    uint64_t word = 0;
    std::memcpy(&word, input.data(), sizeof word);
    state_ = (state_ ^ state_ >> 29 ^ word) * 0xBF58476D1CE4E5B9;
  }
  for (const uint8_t byte : input) state_ = (state_ ^ byte) * 0x100000001B3;
}

}  // namespace bmpsan::fuzz

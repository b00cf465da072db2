#include "harness/dice.h"

namespace bmpsan::fuzz {

// FNV-1a.
Dice::Dice(View input) : state_(0xCBF29CE484222325 + replay_round) {
  for (const uint8_t byte : input) state_ = (state_ ^ byte) * 0x100000001B3;
}

// SplitMix64.
uint64_t Dice::Next() {
  uint64_t z = state_ += 0x9E3779B97F4A7C15;
  z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
  z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
  return z ^ (z >> 31);
}

}  // namespace bmpsan::fuzz

#include "harness/dice.h"

namespace bmpsan::fuzz {

// FNV-1a.
Dice::Dice(View input) : state_(0xCBF29CE484222325 + replay_round) {
  for (const uint8_t byte : input) state_ = (state_ ^ byte) * 0x100000001B3;
}

}  // namespace bmpsan::fuzz

// Changes a file the way that its structure suggests. Blind changes seldom get
// several fields to agree, and few paths are open until they do.

#ifndef BMPSAN_FUZZ_MUTATOR_MUTATOR_H_
#define BMPSAN_FUZZ_MUTATOR_MUTATOR_H_

#include "harness/dice.h"

namespace bmpsan::fuzz {

// Takes any bytes. It shares no code with the parser, whose blind spots it
// would otherwise have.
void MutateBmp(Bytes& file, Dice& dice);

}  // namespace bmpsan::fuzz

#endif  // BMPSAN_FUZZ_MUTATOR_MUTATOR_H_

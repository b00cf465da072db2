// A decoder that stands for one that was taken over. This program's workers use
// it for every embedded PNG.

#ifndef BMPSAN_TESTS_SANDBOX_ROGUE_H_
#define BMPSAN_TESTS_SANDBOX_ROGUE_H_

#include <string>

#include "bmpsan/extensions.h"
#include "support/builder.h"

namespace bmpsan::test {

const EmbeddedDecoder& RogueDecoder();

// A file that has the decoder do `action`, and then give a picture.
Bytes FileThatTriggers(const std::string& action);

}  // namespace bmpsan::test

#endif  // BMPSAN_TESTS_SANDBOX_ROGUE_H_

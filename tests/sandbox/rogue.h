// A decoder that stands for one that was taken over. This program's workers use
// it for every embedded PNG.

#ifndef BMPSAN_TESTS_SANDBOX_ROGUE_H_
#define BMPSAN_TESTS_SANDBOX_ROGUE_H_

#include <sys/types.h>

#include <cstdint>
#include <string>

#include "bmpsan/extensions.h"
#include "bmpsan/sandbox.h"
#include "support/builder.h"

namespace bmpsan::test {

const EmbeddedDecoder& RogueDecoder();

// A file that has the decoder do `action`, and then give a picture.
Bytes FileThatTriggers(const std::string& action);

// Sanitizes that file. Returns the failure, or else the last diagnostic of a
// refused file, or else "accepted".
std::string Trigger(sandbox::Sandbox& sandbox, const std::string& action);

// The number with which the decoder answers `question`.
int64_t Ask(sandbox::Sandbox& sandbox, const std::string& question);
pid_t WorkerOf(sandbox::Sandbox& sandbox);
pid_t ZygoteOf(sandbox::Sandbox& sandbox);

}  // namespace bmpsan::test

#endif  // BMPSAN_TESTS_SANDBOX_ROGUE_H_

#ifndef BMPSAN_FUZZ_HARNESS_OPTIONS_H_
#define BMPSAN_FUZZ_HARNESS_OPTIONS_H_

#include <cstddef>

#include "bmpsan/extensions.h"
#include "bmpsan/options.h"
#include "harness/rng.h"
#include "harness/view.h"

namespace bmpsan::fuzz {

// Any mix of options but `scrub`, with limits low enough to keep a run short.
Options ChooseOptions(Rng& rng, View input);

// From one byte to a few rows.
size_t ChooseTinyBand(Rng& rng);

Limits NoLimits();

// Options under which a signature refuses nothing.
Options AllowingPayloads(Options options = {});

// Fakes that exercise the library's side of each extension, and cost no time.
// They refuse data that starts with '!', and quote it raw in their message.
const EmbeddedDecoder& StandInDecoder();
const ProfileConverter& StandInConverter();

}  // namespace bmpsan::fuzz

#endif  // BMPSAN_FUZZ_HARNESS_OPTIONS_H_

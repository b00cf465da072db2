// What seeds/bmp holds. `tools/dev generate seeds` writes it.

#ifndef BMPSAN_FUZZ_SEEDS_SEEDS_H_
#define BMPSAN_FUZZ_SEEDS_SEEDS_H_

#include <optional>
#include <string>
#include <vector>

#include "bmpsan/options.h"
#include "support/builder.h"

namespace bmpsan::fuzz {

struct Seed {
  std::string path;  // Under seeds/bmp.
  test::Bytes bytes;
  // What it raises under `options`. With no code, it is accepted.
  std::optional<Code> code = std::nullopt;
  Options options = {};
};

std::vector<Seed> FormSeeds();     // Every container and encoding.
std::vector<Seed> FaultSeeds();    // Every code, named after it.
std::vector<Seed> PayloadSeeds();  // A harmless stand-in for every signature.
// Real streams and profiles, whose bytes vary with the codecs' versions. None
// in a build without the codecs.
std::vector<Seed> CodecSeeds();

std::vector<Seed> AllSeeds();

}  // namespace bmpsan::fuzz

#endif  // BMPSAN_FUZZ_SEEDS_SEEDS_H_

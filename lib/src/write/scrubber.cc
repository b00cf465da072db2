#include "write/scrubber.h"

#include <unistd.h>

#include <cerrno>

namespace bmpsan {
namespace {

std::mt19937_64 Seeded(const Scrubber::Key& key) {
  std::seed_seq sequence(key.begin(), key.end());
  return std::mt19937_64(sequence);
}

}  // namespace

absl::StatusOr<Scrubber::Key> Scrubber::DrawKey() {
  Key key = {};
  if (getentropy(key.data(), sizeof key) != 0) {
    return absl::ErrnoToStatus(errno, "cannot draw random bits");
  }
  return key;
}

Scrubber::Scrubber(const Key& key) : generator_(Seeded(key)) {}

void Scrubber::Scrub(Bytes in, size_t pixel_size, MutableBytes out) {
  uint64_t bits = 0;
  for (size_t i = 0; i < in.size(); ++i) {
    bits = i % 64 == 0 ? generator_() : bits >> 1;
    const bool stays = pixel_size == 4 && (i % 4 == 3 || in[i | 3] == 0);
    out[i] = stays ? in[i] : static_cast<uint8_t>((in[i] & 0xFEU) | (bits & 1));
  }
}

}  // namespace bmpsan

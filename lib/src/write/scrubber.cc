#include "write/scrubber.h"

#include <cerrno>

#include "os/os.h"

namespace bmpsan {

absl::StatusOr<Scrubber::Key> Scrubber::DrawKey() {
  Key key = {};
  if (!os::FillWithRandom(AsBytes(key))) {
    return absl::ErrnoToStatus(errno, "cannot draw random bits");
  }
  return key;
}

// NOLINTNEXTLINE(cert-msc32-c,cert-msc51-cpp): it is seeded at once.
Scrubber::Scrubber(const Key& key) {
  std::seed_seq sequence(key.begin(), key.end());
  generator_.seed(sequence);
}

void Scrubber::Scrub(Bytes in, size_t pixel_size, MutableBytes out) {
  constexpr uint64_t kLowestBits = 0x0101010101010101;
  // One draw serves 64 bytes, which are changed eight at a time.
  std::array<uint64_t, 8> words = {};
  for (size_t at = 0; at < in.size(); at += sizeof words) {
    const Bytes part = in.subspan(at).at_most(sizeof words);
    const uint64_t bits = generator_();
    CopyBytes(part, AsBytes(words));
    for (size_t i = 0; i < words.size(); ++i) {
      words[i] = (words[i] & ~kLowestBits) | (bits >> i & kLowestBits);
    }
    CopyBytes(AsBytes(words).first(part.size()), out.subspan(at));
  }
  if (pixel_size != 4) return;
  for (size_t at = 0; at < in.size(); at += 4) {
    out[at + 3] = in[at + 3];
    if (in[at + 3] == 0) ClearBytes(out.subspan(at, 4));
  }
}

}  // namespace bmpsan

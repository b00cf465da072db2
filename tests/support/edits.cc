// Changes to a file that is already built.

#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <string>
#include <string_view>

#include "bmpsan/inspect.h"
#include "support/builder.h"
#include "support/generate.h"
#include "support/picture.h"

namespace bmpsan::test {
namespace {

[[noreturn]] void Missing(const std::string& what) {
  std::fprintf(stderr, "the built file has no %s\n", what.c_str());
  std::abort();
}

}  // namespace

Region File::Find(Part part, size_t n) const {
  size_t seen = 0;
  for (const Region& region : parts) {
    if (region.part == part && seen++ == n) return region;
  }
  Missing("part " + std::to_string(static_cast<int>(part)));
}

Region File::Find(std::string_view field, size_t n) const {
  size_t seen = 0;
  for (const Region& region : fields) {
    if (region.field == field && seen++ == n) return region;
  }
  Missing(std::string(field));
}

uint64_t File::Get(std::string_view field, size_t n) const {
  const Region region = Find(field, n);
  uint64_t value = 0;
  for (size_t i = 0; i < region.length; ++i) {
    value |= uint64_t{bytes.at(region.offset + i)} << (8 * i);
  }
  return value;
}

File File::Set(std::string_view field, int64_t value, size_t n) const {
  const Region region = Find(field, n);
  Bytes encoded;
  AppendInteger(encoded, static_cast<uint64_t>(value), region.length);
  return Put(region.offset, encoded);
}

File File::Add(std::string_view field, int64_t change, size_t n) const {
  return Set(field, static_cast<int64_t>(Get(field, n)) + change, n);
}

File File::Put(size_t offset, const Bytes& replacement) const {
  File copy = *this;
  for (const uint8_t byte : replacement) copy.bytes.at(offset++) = byte;
  return copy;
}

File File::Truncate(size_t size) const {
  if (size > bytes.size()) Missing("byte " + std::to_string(size));
  File copy = *this;
  copy.bytes.resize(size);
  copy.spare.resize(size);
  return copy;
}

File File::RandomizeSpareBits(Random& random) const {
  File copy = *this;
  for (size_t i = 0; i < bytes.size(); ++i) {
    if (spare[i] != 0) {
      copy.bytes[i] ^= static_cast<uint8_t>(random.Next() & spare[i]);
    }
  }
  return copy;
}

Bytes Replacing(const Bytes& file, uint8_t byte, std::string_view text) {
  Bytes changed;
  for (const uint8_t next : file) {
    if (next == byte) {
      changed.insert(changed.end(), text.begin(), text.end());
    } else {
      changed.push_back(next);
    }
  }
  return changed;
}

Bytes WithCrlf(const Bytes& file) { return Replacing(file, '\n', "\r\n"); }

Bytes WithGitCrlf(const Bytes& file) { return WithCrlf(WithLf(file)); }

Bytes WithLf(const Bytes& file) {
  Bytes changed;
  for (const uint8_t byte : file) {
    if (byte == '\n' && !changed.empty() && changed.back() == '\r') {
      changed.pop_back();
    }
    changed.push_back(byte);
  }
  return changed;
}

Bytes InUtf8(const Bytes& file) {
  Bytes text;
  for (const uint8_t byte : file) {
    if (byte >= 0x80) text.push_back(static_cast<uint8_t>(0xC0 + byte / 64));
    text.push_back(byte >= 0x80 ? static_cast<uint8_t>(0x80 + byte % 64)
                                : byte);
  }
  return text;
}

Bytes WithReplacements(const Bytes& file) {
  Bytes marked = file;
  for (uint8_t& byte : marked) {
    if (byte >= 0x80) byte = 0xFF;
  }
  return Replacing(marked, 0xFF, "\xEF\xBF\xBD");
}

}  // namespace bmpsan::test

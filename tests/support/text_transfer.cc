#include "support/text_transfer.h"

namespace bmpsan::test {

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

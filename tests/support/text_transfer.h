// What becomes of a file that is taken for text.

#ifndef BMPSAN_TESTS_SUPPORT_TEXT_TRANSFER_H_
#define BMPSAN_TESTS_SUPPORT_TEXT_TRANSFER_H_

#include <cstdint>
#include <string_view>

#include "support/picture.h"

namespace bmpsan::test {

// Puts a CR before every LF.
Bytes WithCrlf(const Bytes& file);

// Reads the bytes as Latin-1, and writes them as UTF-8.
Bytes InUtf8(const Bytes& file);

// Writes U+FFFD for every byte that is not ASCII.
Bytes WithReplacements(const Bytes& file);

// Writes `text` for every `byte`.
Bytes Replacing(const Bytes& file, uint8_t byte, std::string_view text);

}  // namespace bmpsan::test

#endif  // BMPSAN_TESTS_SUPPORT_TEXT_TRANSFER_H_

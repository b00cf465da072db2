// What the tests and the fuzzer of PNG output share. It needs bmpsan::png, and
// takes nothing from the encoder.

#ifndef BMPSAN_TESTS_SUPPORT_PNG_H_
#define BMPSAN_TESTS_SUPPORT_PNG_H_

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

#include "bmpsan/options.h"
#include "bmpsan/png.h"
#include "support/bitmap.h"

namespace bmpsan::test {

inline Options AsPng(Options options = {}) {
  options.format = OutputFormat::kPng;
  options.compressor = &PngCompressor();
  return options;
}

// Every opener, spelled out.
inline const std::vector<std::string>& AllOpeners() {
  static const std::vector<std::string> kOpeners = [] {
    std::vector<std::string> all = {
        "${",   "#{",   "%{",      "Rar!",       "\xBC\xAF\x27\x1C",
        "PDF-", "PILE", "\177ELF", {"PE\0\0", 4}};
    std::string letters;
    for (char c = 'a'; c <= 'z'; ++c) letters += {c, static_cast<char>(c - 32)};
    for (const char c : letters + "?%!/#@<") all.push_back({'<', c});
    for (const char c : letters + "{%#$!") all.push_back({'{', c});
    for (char a = 1; a <= 8; ++a) {
      for (char b = 1; b <= 8; ++b) all.push_back({'P', 'K', a, b});
    }
    return all;
  }();
  return kOpeners;
}

inline bool HoldsAnyOpener(const Bytes& file, size_t from = 0) {
  const std::string_view text(reinterpret_cast<const char*>(file.data()),
                              file.size());
  return std::ranges::any_of(AllOpeners(), [&](const std::string& opener) {
    return text.find(opener, from) != std::string_view::npos;
  });
}

// Writes stored blocks, so that a test chooses the compressed bytes, as an
// attacker can.
class StoringCompressor : public Compressor {
 public:
  absl::StatusOr<size_t> Compress(absl::Span<const uint8_t> bytes,
                                  int /*level*/, bool is_last,
                                  absl::Span<uint8_t> room) const override {
    Bytes stream;
    while (!bytes.empty()) {
      const absl::Span<const uint8_t> block = bytes.subspan(0, 0xFFFF);
      bytes.remove_prefix(block.size());
      stream.push_back(is_last && bytes.empty() ? 1 : 0);
      AppendInteger(stream, block.size(), 2);
      AppendInteger(stream, 0xFFFF - block.size(), 2);
      stream.insert(stream.end(), block.begin(), block.end());
    }
    std::ranges::copy(stream, room.first(stream.size()).begin());
    return stream.size();
  }
  uint32_t Crc32(absl::Span<const uint8_t> bytes) const override {
    return PngCompressor().Crc32(bytes);
  }
  uint32_t Adler32(uint32_t before,
                   absl::Span<const uint8_t> bytes) const override {
    return PngCompressor().Adler32(before, bytes);
  }
};

// A picture whose scanlines are `indexes` unless they are filtered. Its palette
// spells nothing, and keeps its order if all of it is used or kept.
inline Bitmap IndexedPicture(const Bytes& indexes, uint32_t width) {
  Bitmap bitmap = {.form = {.bits = 8},
                   .width = width,
                   .height = static_cast<uint32_t>(indexes.size() / width),
                   .samples = {indexes.begin(), indexes.end()}};
  bitmap.samples.resize(size_t{width} * bitmap.height);
  for (uint64_t red = 0; red < 256; ++red) {
    bitmap.palette.push_back(Rgb(red << 16));
  }
  return bitmap;
}

}  // namespace bmpsan::test

#endif  // BMPSAN_TESTS_SUPPORT_PNG_H_

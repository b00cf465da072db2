// Writes the chunks of a PNG so that they hold no opener. A chunk is its
// length, its type, its data and the CRC of the last two.

#ifndef BMPSAN_PNG_CHUNKS_H_
#define BMPSAN_PNG_CHUNKS_H_

#include <array>
#include <cstdint>
#include <vector>

#include "absl/strings/string_view.h"
#include "bmpsan/extensions.h"
#include "bytes/span.h"

namespace bmpsan::png {

inline std::array<uint8_t, 4> BigEndian(uint32_t value) {
  const auto byte = [value](int shift) {
    return static_cast<uint8_t>(value >> shift & 0xFF);
  };
  return {byte(24), byte(16), byte(8), byte(0)};
}

inline void Append(Bytes bytes, std::vector<uint8_t>& file) {
  file.resize(file.size() + bytes.size());
  CopyBytes(bytes, Span(file).last(bytes.size()));
}

// Appends chunks of under 64 KiB to a part of a file.
class ChunkWriter {
 public:
  ChunkWriter(const Compressor& compressor, std::vector<uint8_t>& file)
      : compressor_(compressor), file_(file) {}

  void Add(absl::string_view type, Bytes data);

  // False, with nothing added, if the chunk would hold or begin an opener.
  [[nodiscard]] bool AddIfClean(absl::string_view type, Bytes data);

  // Adds compressed data as IDAT chunks, of which one ends inside each opener.
  // Readers join them again, so no pixel changes. False, with some of them
  // added, if there are no such chunks: "<q<a" must be cut after each '<', and
  // the CRCs of both "q<" and "q" spell an opener.
  [[nodiscard]] bool AddImageData(Bytes stream);

 private:
  bool AddRun(Bytes run, int& tries_left);

  const Compressor& compressor_;
  std::vector<uint8_t>& file_;
};

}  // namespace bmpsan::png

#endif  // BMPSAN_PNG_CHUNKS_H_

#include <libdeflate.h>

#include <memory>

#define ZLIB_CONST
#include <zlib.h>

#include "absl/cleanup/cleanup.h"
#include "bmpsan/png.h"
#include "bytes/span.h"

namespace bmpsan {
namespace {

// In bits from the start of a stream.
struct LastBlock {
  uint64_t start = 0;
  uint64_t end = 0;
};

// libdeflate does not tell where its blocks lie, but zlib can stop after each.
absl::StatusOr<LastBlock> FindLastBlock(Bytes stream) {
  // What zlib sets in `data_type`.
  constexpr int kUnusedBits = 7;
  constexpr int kInLastBlock = 64;
  constexpr int kAtEndOfBlock = 128;

  z_stream zlib = {};
  if (inflateInit2(&zlib, -MAX_WBITS) != Z_OK) {
    return absl::ResourceExhaustedError("out of memory");
  }
  const absl::Cleanup end = [&zlib] { inflateEnd(&zlib); };
  zlib.next_in = stream.data();
  zlib.avail_in = static_cast<uInt>(stream.size());
  Buffer buffer;
  const MutableBytes ignored = buffer.Get(size_t{128} << 10);
  for (LastBlock block;;) {
    zlib.next_out = ignored.data();
    zlib.avail_out = static_cast<uInt>(ignored.size());
    if (inflate(&zlib, Z_BLOCK) != Z_OK) {
      return absl::InternalError("zlib cannot read what libdeflate wrote");
    }
    if ((zlib.data_type & kAtEndOfBlock) == 0) continue;
    const auto unused = static_cast<uint64_t>(zlib.data_type & kUnusedBits);
    block = {block.end, 8 * uint64_t{zlib.total_in} - unused};
    if ((zlib.data_type & kInLastBlock) != 0) return block;
  }
}

// Lets more blocks follow the stream in the first `size` bytes of `out`. Its
// last block loses that mark, and an empty stored block pads it to a byte.
absl::StatusOr<size_t> Reopen(MutableBytes out, size_t size) {
  const absl::StatusOr<LastBlock> last = FindLastBlock(out.first(size));
  if (!last.ok()) return last.status();
  out[static_cast<size_t>(last->start / 8)] ^=
      static_cast<uint8_t>(1U << last->start % 8);
  // The stored block begins with three zero bits, and libdeflate pads with
  // zeros.
  if (8 * uint64_t{size} - last->end < 3) out[size++] = 0;
  CopyBytes({0, 0, 0xFF, 0xFF}, out.subspan(size));
  return size + 4;
}

class Libdeflate final : public Compressor {
 public:
  absl::StatusOr<size_t> Compress(absl::Span<const uint8_t> bytes, int level,
                                  bool is_last,
                                  absl::Span<uint8_t> room) const override {
    const std::unique_ptr<libdeflate_compressor,
                          decltype(&libdeflate_free_compressor)>
        state(libdeflate_alloc_compressor(level), libdeflate_free_compressor);
    if (state == nullptr) return absl::ResourceExhaustedError("out of memory");
    const Bytes in(bytes);
    const MutableBytes out(room);
    const size_t size = libdeflate_deflate_compress(
        state.get(), in.data(), in.size(), out.data(), out.size());
    if (size == 0) return absl::InternalError("libdeflate ran out of room");
    return is_last ? size : Reopen(out, size);
  }

  uint32_t Crc32(absl::Span<const uint8_t> bytes) const override {
    return libdeflate_crc32(0, Bytes(bytes).data(), Bytes(bytes).size());
  }

  uint32_t Adler32(uint32_t before,
                   absl::Span<const uint8_t> bytes) const override {
    return libdeflate_adler32(before, Bytes(bytes).data(), Bytes(bytes).size());
  }
};

}  // namespace

const Compressor& PngCompressor() {
  static const Libdeflate kCompressor;
  return kCompressor;
}

}  // namespace bmpsan

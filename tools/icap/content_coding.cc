#include "icap/content_coding.h"

#define ZLIB_CONST
#include <brotli/decode.h>
#include <zlib.h>
#include <zstd.h>

#include <algorithm>
#include <memory>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/ascii.h"

namespace bmpsan::icap {
namespace {

using End = Decompressed::End;

constexpr size_t kStepBytes = 64 << 10;
constexpr int kZstdWindowLog = 23;  // The most that HTTP allows (RFC 9659).

// What one call of a library did.
struct Step {
  size_t read = 0;
  size_t written = 0;
  bool stream_ended = false;
  bool failed = false;
};

// Calls `step(in, in_size, out, out_size)` until there is an end. Input that
// follows the end of a stream is offered again, as the start of another.
template <typename StepFunction>
Decompressed RunDecoder(absl::string_view body, size_t limit,
                        StepFunction step) {
  Decompressed result;
  std::string& out = result.bytes;
  while (true) {
    const size_t used = out.size();
    const size_t room = std::min(kStepBytes, limit - used) + 1;
    out.resize(used + room);
    const Step done = step(reinterpret_cast<const uint8_t*>(body.data()),
                           std::min(kStepBytes, body.size()),
                           reinterpret_cast<uint8_t*>(&out[used]), room);
    out.resize(used + done.written);
    body = body.substr(done.read);

    const bool stuck = done.read == 0 && done.written == 0;
    if (out.size() > limit) {
      result.end = End::kOverLimit;
    } else if (done.failed || (stuck && !body.empty())) {
      result.end = End::kBroken;
    } else if (done.stream_ended && body.empty()) {
      result.end = End::kComplete;
    } else if (stuck) {
      result.end = End::kCutShort;
    } else {
      continue;
    }
    return result;
  }
}

Decompressed DecompressZlib(int window_bits, absl::string_view body,
                            size_t limit) {
  z_stream stream = {};
  if (inflateInit2(&stream, window_bits) != Z_OK) return {};
  const absl::Cleanup end = [&stream] { inflateEnd(&stream); };
  return RunDecoder(
      body, limit,
      [&](const uint8_t* in, size_t size, uint8_t* out, size_t room) {
        stream.next_in = in;
        stream.avail_in = static_cast<uInt>(size);
        stream.next_out = out;
        stream.avail_out = static_cast<uInt>(room);
        const int status = inflate(&stream, Z_NO_FLUSH);
        const bool ended = status == Z_STREAM_END;
        if (ended) inflateReset(&stream);
        return Step{size - stream.avail_in, room - stream.avail_out, ended,
                    !ended && status != Z_OK && status != Z_BUF_ERROR};
      });
}

// "deflate" should have a zlib header, but browsers also read it without.
Decompressed DecompressDeflate(absl::string_view body, size_t limit) {
  Decompressed wrapped = DecompressZlib(MAX_WBITS, body, limit);
  if (wrapped.end != End::kBroken || !wrapped.bytes.empty()) return wrapped;
  return DecompressZlib(-MAX_WBITS, body, limit);
}

Decompressed DecompressBrotli(absl::string_view body, size_t limit) {
  const std::unique_ptr<BrotliDecoderState, void (*)(BrotliDecoderState*)>
      state(BrotliDecoderCreateInstance(nullptr, nullptr, nullptr),
            BrotliDecoderDestroyInstance);
  if (!state) return {};
  return RunDecoder(
      body, limit,
      [&](const uint8_t* in, size_t size, uint8_t* out, size_t room) {
        size_t unread = size;
        size_t unused = room;
        const BrotliDecoderResult status = BrotliDecoderDecompressStream(
            state.get(), &unread, &in, &unused, &out, nullptr);
        return Step{size - unread, room - unused,
                    status == BROTLI_DECODER_RESULT_SUCCESS,
                    status == BROTLI_DECODER_RESULT_ERROR};
      });
}

Decompressed DecompressZstd(absl::string_view body, size_t limit) {
  const std::unique_ptr<ZSTD_DCtx, size_t (*)(ZSTD_DCtx*)> state(
      ZSTD_createDCtx(), ZSTD_freeDCtx);
  if (!state) return {};
  ZSTD_DCtx_setParameter(state.get(), ZSTD_d_windowLogMax, kZstdWindowLog);
  return RunDecoder(
      body, limit,
      [&](const uint8_t* in, size_t size, uint8_t* out, size_t room) {
        ZSTD_inBuffer from = {in, size, 0};
        ZSTD_outBuffer to = {out, room, 0};
        const size_t status = ZSTD_decompressStream(state.get(), &to, &from);
        return Step{from.pos, to.pos, status == 0, ZSTD_isError(status) != 0};
      });
}

}  // namespace

Coding ParseCoding(absl::string_view header) {
  const std::string name =
      absl::AsciiStrToLower(absl::StripAsciiWhitespace(header));
  if (name.empty() || name == "identity") return Coding::kIdentity;
  if (name == "gzip" || name == "x-gzip") return Coding::kGzip;
  if (name == "deflate") return Coding::kDeflate;
  if (name == "br") return Coding::kBrotli;
  if (name == "zstd") return Coding::kZstd;
  return Coding::kUnknown;
}

Decompressed Decompress(Coding coding, absl::string_view body, size_t limit) {
  switch (coding) {
    case Coding::kGzip:
      return DecompressZlib(MAX_WBITS + 16, body, limit);
    case Coding::kDeflate:
      return DecompressDeflate(body, limit);
    case Coding::kBrotli:
      return DecompressBrotli(body, limit);
    case Coding::kZstd:
      return DecompressZstd(body, limit);
    case Coding::kIdentity:
    case Coding::kUnknown:
      break;
  }
  return {};
}

}  // namespace bmpsan::icap

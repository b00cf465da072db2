#include <spng.h>

#include <cstddef>

#include "absl/cleanup/cleanup.h"
#include "codecs/embedded.h"

namespace bmpsan::codecs {
namespace {

// libspng inflates and keeps text and profiles, by default without limit.
constexpr size_t kMaxMetadata = size_t{8} << 20;

absl::Status ToStatus(int error) {
  if (error == SPNG_OK) return absl::OkStatus();
  return absl::InvalidArgumentError(spng_strerror(error));
}

int ReadHeader(spng_ctx* context, absl::Span<const uint8_t> stream,
               spng_ihdr& header) {
  int error = spng_set_chunk_limits(context, kMaxMetadata, kMaxMetadata);
  // By default a damaged tRNS chunk is skipped, which changes the picture.
  if (error == SPNG_OK) {
    error = spng_set_crc_action(context, SPNG_CRC_ERROR, SPNG_CRC_ERROR);
  }
  if (error == SPNG_OK) {
    error = spng_set_png_buffer(context, stream.data(), stream.size());
  }
  return error == SPNG_OK ? spng_get_ihdr(context, &header) : error;
}

}  // namespace

absl::Status DecodePng(absl::Span<const uint8_t> stream, const Canvas& canvas) {
  spng_ctx* const context = spng_ctx_new(0);
  if (context == nullptr) return ToStatus(SPNG_EMEM);
  const absl::Cleanup free_context = [context] { spng_ctx_free(context); };

  // Only IHDR is read here, and nothing is reserved for it. An exact match
  // stands in for spng_set_image_limits, and can name both sizes.
  spng_ihdr header = {};
  absl::Status status = ToStatus(ReadHeader(context, stream, header));
  if (status.ok()) status = RequireSize(canvas, header.width, header.height);
  if (!status.ok()) return status;

  const int error =
      spng_decode_image(context, canvas.rgba.data(), canvas.rgba.size(),
                        SPNG_FMT_RGBA8, SPNG_DECODE_TRNS);
  // The checksum of the last pixels is only read on the way to the end.
  return ToStatus(error == SPNG_OK ? spng_decode_chunks(context) : error);
}

}  // namespace bmpsan::codecs

#include <spng.h>

#include <array>
#include <cstddef>
#include <vector>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/str_cat.h"
#include "bytes/saturating.h"
#include "codecs/embedded.h"
#include "picture/picture.h"
#include "pipeline/try.h"

namespace bmpsan::codecs {
namespace {

// Every `step`th column or row, from `first`.
struct Interleave {
  uint32_t first;
  uint32_t step;

  uint32_t CountIn(uint32_t side) const {
    return side > first ? (side - first - 1) / step + 1 : 0;
  }
};

struct Pass {
  Interleave columns;
  Interleave rows;
};

Span<const Pass> PassesOf(const spng_ihdr& header) {
  static constexpr Pass kPlain[] = {{{0, 1}, {0, 1}}};
  static constexpr Pass kAdam7[] = {
      {{0, 8}, {0, 8}}, {{4, 8}, {0, 8}}, {{0, 4}, {4, 8}}, {{2, 4}, {0, 4}},
      {{0, 2}, {2, 4}}, {{1, 2}, {0, 2}}, {{0, 1}, {1, 2}}};
  if (header.interlace_method == SPNG_INTERLACE_NONE) return kPlain;
  return kAdam7;
}

bool HasAlphaChannel(const spng_ihdr& header) {
  return header.color_type == SPNG_COLOR_TYPE_GRAYSCALE_ALPHA ||
         header.color_type == SPNG_COLOR_TYPE_TRUECOLOR_ALPHA;
}

// Each scanline is a filter byte and its pixels.
uint64_t ImageDataSize(const spng_ihdr& header) {
  const bool is_rgb = header.color_type == SPNG_COLOR_TYPE_TRUECOLOR ||
                      header.color_type == SPNG_COLOR_TYPE_TRUECOLOR_ALPHA;
  const uint32_t channels =
      (is_rgb ? 3U : 1U) + (HasAlphaChannel(header) ? 1U : 0U);
  uint64_t size = 0;
  for (const Pass& pass : PassesOf(header)) {
    const uint64_t bytes = RowBytes(pass.columns.CountIn(header.width),
                                    channels * header.bit_depth);
    if (bytes == 0) continue;
    size = SaturatingAdd(
        size, SaturatingMul(1 + bytes, pass.rows.CountIn(header.height)));
  }
  return size;
}

absl::Status ToStatus(int error) {
  if (error == SPNG_OK) return absl::OkStatus();
  return absl::InvalidArgumentError(spng_strerror(error));
}

class PngReader {
 public:
  PngReader(spng_ctx* context, Bytes stream, Canvas& canvas)
      : context_(context), stream_(stream), source_(stream), canvas_(canvas) {}

  absl::Status Read() {
    BMPSAN_TRY(ReadHeader());
    // Nothing is reserved for the picture until its data is known to be there.
    const absl::StatusOr<PngChunks> chunks =
        ValidatePngChunks(stream_, ImageDataSize(header_), canvas_);
    BMPSAN_TRY(chunks.status());
    BMPSAN_TRY(ReadTransparency(chunks->transparency_chunks));
    if (indexed()) BMPSAN_TRY(ToStatus(spng_get_plte(context_, &palette_)));
    BMPSAN_TRY(ReadScanlines());
    if (stray_index_) {
      canvas_.NoteFlaw(absl::StrCat("a pixel's index lies past the ",
                                    palette_.n_entries,
                                    " entries of its palette; it is black"));
    }
    // The checksum of the last pixels is only read on the way to the end.
    return ToStatus(spng_decode_chunks(context_));
  }

 private:
  using Rgba = std::array<uint8_t, 4>;

  bool indexed() const { return header_.color_type == SPNG_COLOR_TYPE_INDEXED; }

  static int OnRead(spng_ctx* /*context*/, void* source, void* bytes,
                    size_t size) {
// SAFETY: libspng gives a buffer of `size` bytes.
#pragma clang unsafe_buffer_usage begin
    const MutableBytes out(static_cast<uint8_t*>(bytes), size);
#pragma clang unsafe_buffer_usage end
    return static_cast<PngWithoutMetadata*>(source)->Read(out) ? SPNG_OK
                                                               : SPNG_IO_EOF;
  }

  absl::Status ReadHeader() {
    // By default a damaged tRNS chunk is skipped, which changes the picture.
    BMPSAN_TRY(ToStatus(
        spng_set_crc_action(context_, SPNG_CRC_ERROR, SPNG_CRC_ERROR)));
    BMPSAN_TRY(ToStatus(spng_set_png_stream(context_, OnRead, &source_)));
    BMPSAN_TRY(ToStatus(spng_get_ihdr(context_, &header_)));
    // An exact match stands in for spng_set_image_limits, and names both sizes.
    return canvas_.RequireSize(header_.width, header_.height);
  }

  // libspng drops a tRNS chunk that it dislikes, which other decoders apply.
  absl::Status ReadTransparency(uint64_t chunks) {
    const int error = spng_get_trns(context_, &transparency_);
    if (error != SPNG_OK && error != SPNG_ECHUNKAVAIL) return ToStatus(error);
    if (chunks == (error == SPNG_OK ? 1U : 0U)) return absl::OkStatus();
    if (!HasAlphaChannel(header_)) {
      return absl::InvalidArgumentError(
          "its tRNS chunk has the wrong length, is out of place, or is "
          "repeated");
    }
    canvas_.NoteFlaw("it has a tRNS chunk beside an alpha channel");
    return absl::OkStatus();
  }

  // libspng would hide an index past the palette, and cut 16 bits down to 8.
  spng_format ScanlineFormat() const {
    if (indexed()) return SPNG_FMT_PNG;
    return header_.bit_depth == 16 ? SPNG_FMT_RGBA16 : SPNG_FMT_RGBA8;
  }

  absl::Status ReadScanlines() {
    const int flags =
        SPNG_DECODE_PROGRESSIVE | (indexed() ? 0 : SPNG_DECODE_TRNS);
    int error =
        spng_decode_image(context_, nullptr, 0, ScanlineFormat(), flags);
    std::vector<uint8_t> line(ClampToSize(RowBytes(header_.width, 64)));
    while (error == SPNG_OK) {
      spng_row_info row = {};
      BMPSAN_TRY(ToStatus(spng_get_row_info(context_, &row)));
      error = spng_decode_scanline(context_, line.data(), line.size());
      if (error != SPNG_OK && error != SPNG_EOI) break;
      const Pass& pass = PassesOf(header_)[static_cast<size_t>(row.pass)];
      Paint(line, pass.columns, canvas_.Row(row.row_num));
    }
    return error == SPNG_EOI ? absl::OkStatus() : ToStatus(error);
  }

  void Paint(Bytes line, Interleave columns, MutableBytes row) {
    const spng_format format = ScanlineFormat();
    const size_t count = columns.CountIn(header_.width);
    for (size_t i = 0; i < count; ++i) {
      Rgba pixel = {};
      if (format == SPNG_FMT_PNG) {
        pixel = LookUp(IndexAt(line, i, header_.bit_depth));
      } else if (format == SPNG_FMT_RGBA16) {
        pixel = Round(line.subspan(8 * i, 8));
      } else {
        CopyBytes(line.subspan(4 * i, 4), pixel);
      }
      CopyBytes(pixel, row.subspan(4 * (columns.first + i * columns.step)));
    }
  }

  Rgba LookUp(uint8_t index) {
    if (index >= palette_.n_entries) {
      stray_index_ = true;
      return {0, 0, 0, 0xFF};
    }
    const spng_plte_entry& entry = Span(palette_.entries)[index];
    return {entry.red, entry.green, entry.blue,
            index < transparency_.n_type3_entries
                ? Span(transparency_.type3_alpha)[index]
                : uint8_t{0xFF}};
  }

  // Four samples of 16 bits, in the machine's own byte order.
  static Rgba Round(Bytes pixel) {
    std::array<uint16_t, 4> samples = {};
    CopyBytes(pixel, AsBytes(samples));
    Rgba rounded = {};
    for (size_t i = 0; i < 4; ++i) {
      rounded[i] = static_cast<uint8_t>((samples[i] * 255U + 32767) / 65535);
    }
    return rounded;
  }

  spng_ctx* context_;
  Bytes stream_;
  PngWithoutMetadata source_;
  Canvas& canvas_;
  spng_ihdr header_ = {};
  spng_plte palette_ = {};
  spng_trns transparency_ = {};
  bool stray_index_ = false;
};

}  // namespace

absl::Status DecodePng(Bytes stream, Canvas& canvas) {
  spng_ctx* const context = spng_ctx_new(0);
  if (context == nullptr) return ToStatus(SPNG_EMEM);
  const absl::Cleanup free_context = [context] { spng_ctx_free(context); };
  return PngReader(context, stream, canvas).Read();
}

}  // namespace bmpsan::codecs

#include "parse/limits.h"

#include <algorithm>
#include <cstddef>
#include <limits>

#include "absl/strings/str_format.h"
#include "picture/output_format.h"

namespace bmpsan {
namespace {

// A small file may always expand this far: flat pictures compress very well.
constexpr uint64_t kFreeExpansion = uint64_t{16} << 20;

// Whatever the options say, a row at 8 bytes a pixel, and an embedded picture
// at 4, must be addressable. These matter only where size_t has 32 bits.
constexpr uint64_t kAddressable = std::numeric_limits<std::ptrdiff_t>::max();
constexpr uint64_t kAddressableSide = kAddressable / 64;
constexpr uint64_t kAddressablePixels = kAddressable / 4;

Finding Over(ByteRange range, uint64_t value, uint64_t limit) {
  return {range, ClampToSigned(value), ClampToSigned(limit)};
}

// The deepest format that the output can have. Only the pixels can show that an
// alpha channel is not used.
RowFormat DeepestOutput(const ImageInfo& image, const Masks& masks,
                        const Options& options) {
  const bool is_icon = image.container != Container::kBitmap &&
                       image.container != Container::kPackedDib;
  const bool may_have_alpha = is_icon || masks.alpha != 0 ||
                              image.bits_per_pixel == 64 ||
                              image.compression == Compression::kPng;
  const uint32_t depth = IsIndexed(image) ? image.bits_per_pixel : 24;
  return {image.width, OutputDepth(depth, may_have_alpha, options)};
}

}  // namespace

void LimitChecker::CheckInputSize() {
  const uint64_t size = context_.input.size();
  if (size <= limits_.max_input_size) return;
  context_.findings.Add(
      Code::kLimitInputSize,
      Over(RestOfFile(limits_.max_input_size, size), size,
           limits_.max_input_size),
      absl::StrFormat("the file has more than the %d bytes that "
                      "--max-input-size allows",
                      limits_.max_input_size));
}

void LimitChecker::CheckSide(ByteRange range, absl::string_view name,
                             uint32_t side) {
  const uint64_t limit = std::min(limits_.max_side, kAddressableSide);
  if (side <= limit) return;
  context_.findings.Add(
      Code::kLimitSide, Over(range, side, limit),
      absl::StrFormat("the %s is %d pixels, but --max-side allows %d", name,
                      side, limit));
}

void LimitChecker::CheckExpansion(ByteRange range, const ImageInfo& image,
                                  const Masks& masks) {
  const Options& options = context_.options;
  const bool as_written =
      options.defuse || image.container == Container::kWindowsIcon;
  expanded_ = SaturatingAdd(
      expanded_,
      as_written ? RowsSize(DeepestOutput(image, masks, options), image.height)
                 : UncompressedSize(image));
  const uint64_t size = context_.input.size();
  const uint64_t limit =
      std::max(kFreeExpansion, SaturatingMul(size, limits_.max_expansion));
  if (expanded_ <= limit) return;
  context_.findings.Add(
      Code::kLimitExpansion, Over(range, expanded_, limit),
      absl::StrFormat("%d bytes would expand to %d, but --max-expansion allows "
                      "%d times",
                      size, expanded_, limits_.max_expansion));
}

void LimitChecker::CheckDimensions(ByteRange width, ByteRange height,
                                   const ImageInfo& shown) {
  CheckSide(width, "width", shown.width);
  CheckSide(height, "height", shown.height);

  pixels_ = SaturatingAdd(pixels_, uint64_t{shown.width} * shown.height);
  const uint64_t limit = IsEmbedded(shown.compression) ||
                                 shown.container == Container::kWindowsIcon
                             ? std::min(limits_.max_pixels, kAddressablePixels)
                             : limits_.max_pixels;
  if (pixels_ > limit) {
    context_.findings.Add(
        Code::kLimitPixels, Over(width, pixels_, limit),
        absl::StrFormat("the file has %d pixels, but --max-pixels allows %d",
                        pixels_, limit));
  }
}

void LimitChecker::CheckMember(const MemberHeaders& member,
                               const ImageInfo& shown) {
  const Header& header = member.primary();
  CheckDimensions(header.width().range, header.height().range, shown);
  for (const std::optional<Header>* part : {&member.mask, &member.colour}) {
    if (*part && !IsUncompressed((*part)->image.value().compression)) {
      CheckExpansion((*part)->width().range, (*part)->image.value(), Masks{});
    }
  }
}

// Members can share their bytes, so each counts as if it were compressed.
void LimitChecker::CheckIconMember(ByteRange width, ByteRange height,
                                   const ImageInfo& image) {
  CheckDimensions(width, height, image);
  CheckExpansion(width, image, Masks{});
  // With room for the longer header that it would have as a BMP.
  icon_size_ = SaturatingAdd(icon_size_,
                             SaturatingAdd(DimensionsOf(image).canonical_size(),
                                           PixelDataOffset({image.width, 32})));
  CheckOutputSize(width, icon_size_);
}

void LimitChecker::CheckBitmap(const Header& header, const Bitmap& bitmap) {
  const ByteRange range = header.width().range;
  if (bitmap.truncated && context_.findings.Tolerates(Code::kPixelsTruncated)) {
    CheckExpansion(range, bitmap.image, bitmap.masks);
  }
  CheckOutputSize(range, CanonicalSize(DeepestOutput(bitmap.image, bitmap.masks,
                                                     context_.options),
                                       bitmap.image.height));
}

void LimitChecker::CheckOutputSize(ByteRange range, uint64_t size) {
  constexpr uint64_t kLimit = std::numeric_limits<uint32_t>::max();
  if (size <= kLimit) return;
  context_.findings.Add(
      Code::kLimitOutputSize, Over(range, size, kLimit),
      absl::StrFormat("the output could take %d bytes, but a BMP can hold "
                      "only %d",
                      size, kLimit));
}

}  // namespace bmpsan

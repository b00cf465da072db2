#include "parse/limits.h"

#include <algorithm>
#include <cstddef>
#include <limits>

#include "absl/strings/str_format.h"
#include "picture/canonical_size.h"

namespace bmpsan {
namespace {

// A small file may always expand this far: flat pictures compress very well.
constexpr uint64_t kFreeExpansion = uint64_t{16} << 20;

// Whatever the options say, a row at 8 bytes a pixel, and an embedded picture
// at 4, must be addressable. Only a 32-bit size_t makes these bind.
constexpr uint64_t kAddressable = std::numeric_limits<std::ptrdiff_t>::max();
constexpr uint64_t kAddressableSide = kAddressable / 64;
constexpr uint64_t kAddressablePixels = kAddressable / 4;

Finding Over(Place place, uint64_t value, uint64_t limit) {
  return {place, ClampToSigned(value), ClampToSigned(limit)};
}

// The deepest form that the output can take. Only the pixels could rule it out.
RowFormat DeepestOutput(const ImageInfo& image, const Masks& masks,
                        const Options& options) {
  const bool is_icon = image.container != Container::kBitmap &&
                       image.container != Container::kPackedDib;
  if (is_icon || masks.alpha != 0 || image.bits_per_pixel == 64 ||
      image.compression == Compression::kPng) {
    return {image.width, 32};
  }
  if (!IsIndexed(image) || options.direct || options.scrub || options.defuse) {
    return {image.width, 24};
  }
  return {image.width, image.bits_per_pixel == 2 ? 4 : image.bits_per_pixel};
}

}  // namespace

void LimitJudge::JudgeInputSize() {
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

void LimitJudge::JudgeSide(Place place, absl::string_view name, uint32_t side) {
  const uint64_t most = std::min(limits_.max_side, kAddressableSide);
  if (side <= most) return;
  context_.findings.Add(
      Code::kLimitSide, Over(place, side, most),
      absl::StrFormat("the %s is %d pixels, but --max-side allows %d", name,
                      side, most));
}

void LimitJudge::JudgeExpansion(Place place, const ImageInfo& image,
                                const Masks& masks) {
  const Options& options = context_.options;
  const bool as_written =
      options.defuse || image.container == Container::kWindowsIcon;
  expanded_ = CheckedAdd(
      expanded_,
      as_written ? RowsSize(DeepestOutput(image, masks, options), image.height)
                 : UncompressedSize(image));
  const uint64_t size = context_.input.size();
  const uint64_t most =
      std::max(kFreeExpansion, CheckedMul(size, limits_.max_expansion));
  if (expanded_ <= most) return;
  context_.findings.Add(
      Code::kLimitExpansion, Over(place, expanded_, most),
      absl::StrFormat("%d bytes would expand to %d, but --max-expansion allows "
                      "%d times",
                      size, expanded_, limits_.max_expansion));
}

void LimitJudge::JudgeSize(Place width, Place height, const ImageInfo& shown) {
  JudgeSide(width, "width", shown.width);
  JudgeSide(height, "height", shown.height);

  pixels_ = CheckedAdd(pixels_, uint64_t{shown.width} * shown.height);
  const uint64_t most = IsEmbedded(shown.compression) ||
                                shown.container == Container::kWindowsIcon
                            ? std::min(limits_.max_pixels, kAddressablePixels)
                            : limits_.max_pixels;
  if (pixels_ > most) {
    context_.findings.Add(
        Code::kLimitPixels, Over(width, pixels_, most),
        absl::StrFormat("the file has %d pixels, but --max-pixels allows %d",
                        pixels_, most));
  }
}

void LimitJudge::JudgeMember(const Member& member, const ImageInfo& shown) {
  const Header& header = member.primary();
  JudgeSize(header.width().place, header.height().place, shown);
  for (const std::optional<Header>* part : {&member.mask, &member.colour}) {
    if (*part && !IsUncompressed((*part)->image.value().compression)) {
      JudgeExpansion((*part)->width().place, (*part)->image.value(), Masks{});
    }
  }
}

// Members can share their bytes, so each counts as if it were compressed.
void LimitJudge::JudgeIconMember(Place width, Place height,
                                 const ImageInfo& image) {
  JudgeSize(width, height, image);
  JudgeExpansion(width, image, Masks{});
  // With room for the longer header that it would have as a BMP.
  icon_size_ =
      CheckedAdd(icon_size_, CheckedAdd(SidesOf(image).canonical_size(),
                                        PreambleSize({image.width, 32})));
  JudgeOutputSize(width, icon_size_);
}

void LimitJudge::JudgeBitmap(const Header& header, const Bitmap& bitmap) {
  const Place place = header.width().place;
  if (bitmap.truncated && context_.findings.Tolerates(Code::kPixelsTruncated)) {
    JudgeExpansion(place, bitmap.image, bitmap.masks);
  }
  JudgeOutputSize(place, CanonicalSize(DeepestOutput(bitmap.image, bitmap.masks,
                                                     context_.options),
                                       bitmap.image.height));
}

void LimitJudge::JudgeOutputSize(Place place, uint64_t size) {
  constexpr uint64_t kMost = std::numeric_limits<uint32_t>::max();
  if (size <= kMost) return;
  context_.findings.Add(
      Code::kLimitOutputSize, Over(place, size, kMost),
      absl::StrFormat("the output could take %d bytes, but a BMP can hold "
                      "only %d",
                      size, kMost));
}

}  // namespace bmpsan

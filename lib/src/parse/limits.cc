#include "parse/limits.h"

#include <algorithm>
#include <cstddef>
#include <limits>

#include "absl/strings/str_format.h"
#include "picture/output_format.h"
#include "report/policy.h"

namespace bmpsan {
namespace {

// A small file may always expand this far: flat pictures compress very well.
constexpr uint64_t kFreeExpansion = uint64_t{16} << 20;

constexpr uint64_t kLargestOutput = std::numeric_limits<uint32_t>::max();

// Whatever the options say, a row at 8 bytes a pixel, and an embedded picture
// at 4, must be addressable. These matter only where size_t has 32 bits.
constexpr uint64_t kAddressable = std::numeric_limits<std::ptrdiff_t>::max();
constexpr uint64_t kAddressableSide = kAddressable / 64;
constexpr uint64_t kAddressablePixels = kAddressable / 4;

Finding Over(ByteRange range, uint64_t value, uint64_t limit) {
  return {range, ClampToSigned(value), ClampToSigned(limit)};
}

// The least that the rows can take. Only the pixels show whether alpha or
// defusing calls for more, and CheckPlannedOutput judges that.
RowFormat LeastFormat(const ImageInfo& image, const Options& options) {
  if (image.container == Container::kWindowsIcon) return {image.width, 32};
  return {image.width, RulesForFile(options).LeastDepth(
                           IsIndexed(image) ? image.bits_per_pixel : 24)};
}

// Whether the rows can be of 32 bits.
bool MayHaveAlpha(const Bitmap& bitmap) {
  const ImageInfo& image = bitmap.image;
  const bool may_have_and_mask = image.container != Container::kBitmap &&
                                 image.container != Container::kPackedDib;
  return may_have_and_mask || bitmap.masks.alpha != 0 ||
         image.bits_per_pixel == 64 || image.compression == Compression::kPng;
}

// Whether the file can be much smaller than the rows of this bitmap.
bool CanExpand(const std::optional<Bitmap>& bitmap) {
  return bitmap &&
         (bitmap->truncated || !IsUncompressed(bitmap->image.compression));
}

void CheckExpandedSize(const Context& context, ByteRange range,
                       uint64_t expanded) {
  const uint64_t size = context.input.size();
  const uint64_t factor = context.options.limits.max_expansion;
  const uint64_t limit = std::max(kFreeExpansion, SaturatingMul(size, factor));
  if (expanded <= limit) return;
  ReportOverLimit(
      context, Code::kLimitExpansion, Over(range, expanded, limit),
      absl::StrFormat("%d bytes would expand to %d, but --max-expansion allows "
                      "%d times",
                      size, expanded, factor));
}

void CheckFitsFormat(const Context& context, ByteRange range, uint64_t size) {
  if (size <= kLargestOutput) return;
  ReportOverLimit(
      context, Code::kLimitOutputSize, Over(range, size, kLargestOutput),
      absl::StrFormat("the output could take %d bytes, but a BMP can hold "
                      "only %d",
                      size, kLargestOutput));
}

void CheckOutputSize(const Context& context, ByteRange range, uint64_t size) {
  const uint64_t limit = context.options.limits.max_output_size;
  if (size > kLargestOutput || size <= limit) {
    return CheckFitsFormat(context, range, size);
  }
  ReportOverLimit(context, Code::kLimitOutputSize, Over(range, size, limit),
                  absl::StrFormat("the output would take at least %d "
                                  "bytes, but --max-output-size allows %d",
                                  size, limit));
}

ByteRange StartOfPixels(const Context& context, const Picture& picture) {
  return {
      RestOfFile(picture.primary().pixels.offset, context.input.size()).offset,
      1};
}

}  // namespace

void LimitChecker::CheckInputSize() {
  const uint64_t size = context_.input.size();
  if (size <= limits_.max_input_size) return;
  ReportOverLimit(context_, Code::kLimitInputSize,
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
  ReportOverLimit(
      context_, Code::kLimitSide, Over(range, side, limit),
      absl::StrFormat("the %s is %d pixels, but --max-side allows %d", name,
                      side, limit));
}

void LimitChecker::CheckExpansion(ByteRange range, const ImageInfo& image) {
  expanded_ = SaturatingAdd(
      expanded_, RowsSize(LeastFormat(image, context_.options), image.height));
  CheckExpandedSize(context_, range, expanded_);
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
    ReportOverLimit(
        context_, Code::kLimitPixels, Over(width, pixels_, limit),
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
      CheckExpansion((*part)->width().range, (*part)->image.value());
    }
  }
}

// Members can share their bytes, so each counts as if it were compressed.
void LimitChecker::CheckIconMember(ByteRange width, ByteRange height,
                                   const ImageInfo& image) {
  CheckDimensions(width, height, image);
  CheckExpansion(width, image);
  // With room for the longer header that it would have as a BMP.
  icon_size_ = SaturatingAdd(
      icon_size_,
      SaturatingAdd(DimensionsOf(image).canonical_size(),
                    PixelDataOffset({image.width, 32}, /*has_alpha=*/true)));
  CheckFitsFormat(context_, width, icon_size_);
}

void LimitChecker::CheckBitmap(const Header& header, const Bitmap& bitmap) {
  const ByteRange range = header.width().range;
  if (bitmap.truncated &&
      IsTolerated(Code::kPixelsTruncated, context_.options)) {
    CheckExpansion(range, bitmap.image);
  }
  const bool has_alpha = MayHaveAlpha(bitmap);
  const RowFormat format = has_alpha
                               ? RowFormat{bitmap.image.width, 32}
                               : LeastFormat(bitmap.image, context_.options);
  CheckFitsFormat(context_, range,
                  CanonicalSize(format, bitmap.image.height, has_alpha));
}

void CheckSmallestOutput(const Context& context, const Layout& layout) {
  const Picture* picture = layout.chosen_picture();
  if (picture == nullptr || context.budget.closed()) return;
  uint64_t size = kIconHeaderSize;
  for (const uint32_t member : layout.icon_members) {
    size +=
        kIconEntrySize + DimensionsOf(layout.members[member]).canonical_size();
  }
  if (!layout.writes_icon()) {
    const ImageInfo& image = picture->image;
    const RowFormat format = {
        image.width,
        RulesForFile(context.options)
            .LeastDepth(IsIndexed(image) ? image.bits_per_pixel : 24)};
    size = CanonicalSize(format, image.height, /*has_alpha=*/false);
  }
  CheckOutputSize(context, StartOfPixels(context, *picture), size);
}

bool CheckPlannedOutput(const Context& context, const Picture& picture,
                        RowFormat format, uint64_t size) {
  const ByteRange range = StartOfPixels(context, picture);
  CheckOutputSize(context, range, size);
  if (CanExpand(picture.colour) || CanExpand(picture.mask)) {
    CheckExpandedSize(context, range, RowsSize(format, picture.image.height));
  }
  return !context.budget.closed();
}

bool ChargeForReading(const Context& context, ByteRange range) {
  return Charge(
      context, range,
      SaturatingMul(range.length, 1 + context.budget.restoring_steps()));
}

bool Charge(const Context& context, ByteRange range, uint64_t steps) {
  WorkBudget& budget = context.budget;
  if (budget.exceeded()) return false;
  budget.Spend(steps);
  if (!budget.exceeded()) return true;
  ReportOverLimit(
      context, Code::kLimitWork, Over(range, budget.spent(), budget.allowed()),
      absl::StrFormat("decoding would take at least %d steps of work, but the "
                      "sizes of the file and of its picture allow %d",
                      budget.spent(), budget.allowed()));
  return false;
}

}  // namespace bmpsan

#include "sandbox/output_guard.h"

#include <algorithm>
#include <limits>
#include <utility>
#include <vector>

#include "bytes/reader.h"
#include "bytes/saturating.h"
#include "parse/fields.h"
#include "parse/layout.h"
#include "pipeline/try.h"
#include "sandbox/channel.h"
#include "simd/kernels.h"
#include "write/canonical_icon.h"
#include "write/defuse.h"

namespace bmpsan::sandbox {
namespace {

constexpr size_t kOpaqueHeaders = kFileHeaderSize + 40;
constexpr uint64_t kLargestHeadersAndPalette =
    kOpaqueHeaders + uint64_t{4} * 256;

size_t HeadersSize(const CanonicalHeader& header) {
  return kFileHeaderSize + InfoHeaderSize(header.has_alpha());
}

uint64_t LargestBmp(const Options& options) {
  return SaturatingAdd(kLargestHeadersAndPalette,
                       SaturatingMul(options.limits.max_pixels, 4));
}

// A pixel takes 4 bytes, and its share of a padded mask row at most 4 more.
uint64_t LargestIcon(const Options& options) {
  if (!options.ico || options.member || RulesForFile(options).becomes_png) {
    return 0;
  }
  const Limits& limits = options.limits;
  const uint64_t rows = std::min(
      SaturatingMul(limits.max_pixels, 8),
      SaturatingMul(
          limits.max_members,
          Dimensions{kLargestIconSide, kLargestIconSide}.canonical_size()));
  return SaturatingAdd(
      SaturatingAdd(kIconHeaderSize, rows),
      SaturatingMul(limits.max_members, kIconEntrySize + kMemberHeaderSize));
}

// Reads the only values that vary between canonical headers: width, height,
// depth, form and resolution. They must fit the limits and the announced
// `size`.
std::optional<CanonicalHeader> ReadHeaderValues(Reader file, uint64_t size,
                                                const Limits& limits) {
  const RawInfoHeader info(file.Slice(kFileHeaderSize, kLargestInfoHeader));
  const int64_t width = info[field::kWidth].value;
  const int64_t height = info[field::kHeight].value;
  const uint32_t depth = info[field::kDepth].bits();
  if (std::min(width, height) < 1 ||
      std::cmp_greater(std::max(width, height), limits.max_side) ||
      std::cmp_greater(width * height, limits.max_pixels) ||
      (depth != 1 && depth != 4 && depth != 8 && depth != 24 && depth != 32)) {
    return std::nullopt;
  }
  const CanonicalHeader header = {
      .format = {static_cast<uint32_t>(width), depth},
      .height = static_cast<uint32_t>(height),
      .resolution = {info[field::kResolutionX].bits(),
                     info[field::kResolutionY].bits()},
      .has_fourth_byte = depth == 32 && info[field::kCompression].bits() == 0};
  const auto [x, y] = header.resolution;
  const bool has_canonical_resolution =
      (x | y) == 0 || (IsPlausibleResolution(x) && IsPlausibleResolution(y));
  if (!has_canonical_resolution || header.file_size() != size) {
    return std::nullopt;
  }
  return header;
}

// How many bytes at the start of `file` may hold banned values: the headers,
// and the palette if it is the grey ramp, which is the same in every file.
size_t BytesFreeOfBans(CanonicalHeader header, Bytes file) {
  if (header.format.indexed()) header.palette = GreyRamp(header.format.depth);
  const HeaderBytes with_ramp(header);
  const size_t size = with_ramp.bytes().size();
  return file.at_most(size) == with_ramp.bytes() ? size : HeadersSize(header);
}

// The dimensions of the output's members. Empty unless they are in the
// canonical order and within the limits.
std::vector<Dimensions> ReportedDimensions(const Report& report,
                                           const Limits& limits) {
  std::vector<Dimensions> all;
  uint64_t pixels = 0;
  for (const uint32_t member : report.output.value().members) {
    const Dimensions sides = DimensionsOf(report.members[member]);
    pixels = SaturatingAdd(pixels, sides.pixels());
    if (sides.pixels() == 0 || pixels > limits.max_pixels ||
        std::max(sides.width, sides.height) >
            std::min<uint64_t>(kLargestIconSide, limits.max_side) ||
        all.size() >= limits.max_members ||
        (!all.empty() && !(all.back() < sides))) {
      return {};
    }
    all.push_back(sides);
  }
  return all;
}

// Whether `file` is, to the byte, the canonical icon of its own pixels, with
// the dimensions that the report gives. The report is of an accepted file.
bool IsIconOf(const Report& report, const Options& options, bool is_defused,
              Bytes file) {
  const std::vector<Dimensions> sides =
      ReportedDimensions(report, options.limits);
  const OutputInfo& output = report.output.value();
  if (sides.empty() || sides.back() != DimensionsOf(report.image.value()) ||
      output.bits_per_pixel != 32 || output.size != file.size() ||
      CanonicalIcon::SizeFor(sides) != file.size()) {
    return false;
  }
  CanonicalIcon icon(sides);
  const Defusal defusal = is_defused ? DefuseIcon(icon) : Defusal();
  if (defusal.header_cannot_be_defused &&
      !options.allow.contains(Code::kPayloadInOutput)) {
    return false;
  }
  for (size_t member = 0; member < sides.size(); ++member) {
    const MutableBytes pixels = icon.Pixels(member);
    BestKernels().clear_transparent(
        file.subspan(icon.PixelsOffset(member), pixels.size()), pixels);
  }
  icon.BuildMasks(is_defused);
  RowChecker checker(defusal.banned);
  for (size_t member = 0; is_defused && member < sides.size(); ++member) {
    if (!checker.Accept(icon.PixelsAndMask(member))) return false;
  }
  return icon.bytes() == file;
}

}  // namespace

// Builds the canonical headers for the values in the worker's, and compares.
bool OutputGuard::AcceptHeaders(Bytes file) {
  std::optional<CanonicalHeader> header =
      ReadHeaderValues(Reader(file), size_.value_or(0), options_.limits);
  if (!header) return false;
  const bool is_indexed = header->format.indexed();
  if (is_indexed && !rules_.stays_indexed) return false;
  checker_.reset();
  if (rules_.defuses && !(is_indexed && rules_.keeps_indexes)) {
    const Defusal defusal = DefuseHeader(*header);
    if (defusal.header_cannot_be_defused &&
        !options_.allow.contains(Code::kPayloadInOutput)) {
      return false;
    }
    checker_.emplace(defusal.banned);
  }
  const size_t count = HeadersSize(*header);
  if (!Reader(file).Take(count).Equals(
          HeaderBytes(*header).bytes().first(count))) {
    return false;
  }
  header_ = header;
  return true;
}

bool OutputGuard::HoldsIcon() const {
  return !header_ && !held_.empty() && held_.front() == 0 &&
         size_ <= LargestIcon(options_);
}

absl::Status OutputGuard::Begin(uint64_t size) {
  if (size_) return Violation("a second output");
  if (size > std::numeric_limits<uint32_t>::max() ||
      size > options_.limits.max_output_size ||
      size > std::max(LargestBmp(options_), LargestIcon(options_))) {
    return Violation("an output that is over the limits");
  }
  BMPSAN_TRY(sink_.Begin(size));
  size_ = size;
  return absl::OkStatus();
}

absl::Status OutputGuard::Write(Bytes bytes) {
  if (!size_ || bytes.empty() || bytes.size() > *size_ - received_) {
    return Violation("output that it had not announced");
  }
  received_ += bytes.size();
  std::vector<uint8_t> start;
  Bytes rows = bytes;
  if (!header_) {
    held_.insert(held_.end(), bytes.begin(), bytes.end());
    if (HoldsIcon() ||
        received_ < std::min(*size_, kLargestHeadersAndPalette)) {
      return absl::OkStatus();
    }
    start.swap(held_);
    bytes = start;
    if (!AcceptHeaders(bytes)) {
      return Violation("an output that is not canonical");
    }
    rows = bytes.subspan(BytesFreeOfBans(*header_, bytes));
  }
  if (checker_ && !checker_->Accept(rows)) {
    return Violation("an output that is not defused");
  }
  if (received_ == *size_) {
    held_ = {bytes.back()};
    bytes.remove_suffix(1);
  }
  return sink_.Write(bytes);
}

absl::Status OutputGuard::Discard() {
  if (!size_ || !sink_.CanDiscard()) {
    return Violation("a discard that cannot be done");
  }
  size_.reset();
  received_ = 0;
  header_.reset();
  held_.clear();
  return sink_.Discard();
}

bool OutputGuard::IsBmpOf(const Report& report) const {
  return header_ && !report.output->is_icon() &&
         report.output->size == received_ &&
         report.output->bits_per_pixel == header_->format.depth &&
         report.image->width == header_->format.width &&
         report.image->height == header_->height;
}

absl::Status OutputGuard::Finish(const Report& report) {
  if (!report.accepted()) {
    return size_ ? Violation("output for a refused file") : absl::OkStatus();
  }
  if (received_ != size_ ||
      !(HoldsIcon() ? IsIconOf(report, options_, rules_.defuses, held_)
                    : IsBmpOf(report))) {
    return Violation("an output that is not the one in its report");
  }
  return sink_.Write(held_);
}

}  // namespace bmpsan::sandbox

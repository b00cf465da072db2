#include "sandbox/output_guard.h"

#include <algorithm>
#include <limits>
#include <utility>

#include "bytes/reader.h"
#include "bytes/saturating.h"
#include "parse/fields.h"
#include "pipeline/try.h"
#include "sandbox/channel.h"
#include "sandbox/icon_guard.h"
#include "simd/kernels.h"
#include "write/defuse.h"

namespace bmpsan::sandbox {
namespace {

constexpr size_t kOpaqueHeaders = kFileHeaderSize + 40;
constexpr size_t kAlphaHeaders = kFileHeaderSize + 124;
constexpr uint64_t kLargestPreamble = kOpaqueHeaders + uint64_t{4} * 256;

size_t HeadersSize(RowFormat format) {
  return kFileHeaderSize + InfoHeaderSize(format);
}

uint64_t LargestBmp(const Options& options) {
  return SaturatingAdd(kLargestPreamble,
                       SaturatingMul(options.limits.max_pixels, 4));
}

// A mask takes at most 4 bytes a pixel.
uint64_t LargestIcon(const Options& options) {
  if (!options.ico || options.member) return 0;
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

// The five numbers that a canonical file is free to choose.
std::optional<CanonicalHeader> ReadForm(Reader file, uint64_t size,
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
  const CanonicalHeader form = {
      .format = {static_cast<uint32_t>(width), depth},
      .height = static_cast<uint32_t>(height),
      .resolution = {info[field::kResolutionX].bits(),
                     info[field::kResolutionY].bits()}};
  if (CanonicalSize(form.format, form.height) != size) return std::nullopt;
  return form;
}

}  // namespace

// Writes headers from the numbers, and compares.
bool OutputGuard::Admit(Bytes file) {
  std::optional<CanonicalHeader> form =
      ReadForm(Reader(file), size_.value_or(0), options_.limits);
  if (!form) return false;
  if (options_.defuse) {
    const Defusal defusal = DefuseForm(*form);
    if (form->format.indexed() ||
        (defusal.header_is_payload &&
         !options_.allow.contains(Code::kPayloadInOutput))) {
      return false;
    }
    permitted_ = ~defusal.banned;
  }
  const size_t count = HeadersSize(form->format);
  if (!Reader(file).Take(count).Equals(
          HeaderBytes(*form).bytes().first(count))) {
    return false;
  }
  form_ = form;
  return true;
}

bool OutputGuard::HoldsIcon() const {
  return !form_ && !held_.empty() && held_.front() == 0 &&
         size_ <= LargestIcon(options_);
}

absl::Status OutputGuard::Begin(uint64_t size) {
  if (size_) return Violation("a second output");
  if (size > std::numeric_limits<uint32_t>::max() ||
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
  if (!form_) {
    held_.insert(held_.end(), bytes.begin(), bytes.end());
    if (HoldsIcon() || received_ < std::min<uint64_t>(*size_, kAlphaHeaders)) {
      return absl::OkStatus();
    }
    start.swap(held_);
    bytes = start;
    if (!Admit(bytes)) return Violation("an output that is not canonical");
    rows = bytes.subspan(HeadersSize(form_->format));
  }
  if (permitted_ &&
      BestKernels().find_outside(*permitted_, rows) < rows.size()) {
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
  form_.reset();
  held_.clear();
  return sink_.Discard();
}

bool OutputGuard::IsBmpOf(const Report& report) const {
  return form_ && report.output == OutputInfo{received_, form_->format.depth} &&
         report.image->width == form_->format.width &&
         report.image->height == form_->height;
}

absl::Status OutputGuard::Finish(const Report& report) {
  if (!report.accepted()) {
    return size_ ? Violation("output for a refused file") : absl::OkStatus();
  }
  if (received_ != size_ ||
      !(HoldsIcon() ? IsIconOf(report, options_, held_) : IsBmpOf(report))) {
    return Violation("an output that is not the one in its report");
  }
  return sink_.Write(held_);
}

}  // namespace bmpsan::sandbox

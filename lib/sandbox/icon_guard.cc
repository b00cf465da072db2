#include "sandbox/icon_guard.h"

#include <algorithm>
#include <vector>

#include "parse/layout.h"
#include "simd/kernels.h"
#include "write/canonical_icon.h"
#include "write/defuse.h"

namespace bmpsan::sandbox {
namespace {

// Empty unless they are in order and within the limits.
std::vector<Dimensions> ReportedSides(const Report& report,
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

}  // namespace

bool IsIconOf(const Report& report, const Options& options, Bytes file) {
  const std::vector<Dimensions> sides = ReportedSides(report, options.limits);
  const OutputInfo& output = report.output.value();
  if (sides.empty() || sides.back() != DimensionsOf(report.image.value()) ||
      output.bits_per_pixel != 32 || output.size != file.size() ||
      CanonicalIcon::SizeFor(sides) != file.size()) {
    return false;
  }
  CanonicalIcon icon(sides);
  const Defusal defusal = options.defuse ? DefuseIcon(icon) : Defusal();
  if (defusal.header_is_payload &&
      !options.allow.contains(Code::kPayloadInOutput)) {
    return false;
  }
  for (size_t member = 0; member < sides.size(); ++member) {
    const MutableBytes pixels = icon.Pixels(member);
    BestKernels().clear_transparent(
        file.subspan(icon.PixelsOffset(member), pixels.size()), pixels);
    if (BestKernels().find_outside(~defusal.banned, pixels) < pixels.size()) {
      return false;
    }
  }
  return icon.Finish(options.defuse) == file;
}

}  // namespace bmpsan::sandbox

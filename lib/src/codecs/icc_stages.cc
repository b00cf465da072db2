#include "codecs/icc_stages.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "bytes/reader.h"
#include "pipeline/try.h"

namespace bmpsan::codecs {
namespace {

constexpr uint32_t kMaxStages = 8;
constexpr uint32_t kMaxChannels = 4;   // Each doubles the time of a table.
constexpr uint32_t kMaxSegments = 16;  // They are searched one by one.

constexpr size_t kTagCountAt = 128;
constexpr uint32_t kMaxTags = 100;  // Little CMS refuses more.

// A tag, a stage or a curve: a type, four reserved bytes, and then its fields.
// Little CMS does not hold one to its stated size, so it runs to the profile's
// end here too.
class Element {
 public:
  Element(Bytes profile, uint32_t offset)
      : profile_(profile), offset_(offset) {}

  bool Is(absl::string_view type) const {
    return AsText(Reader(profile_).Slice(offset_, 4).bytes()) == type;
  }
  uint32_t Number(size_t at, size_t width) const {
    return Reader(profile_)
        .Slice(offset_, at + width)
        .Slice(at, width)
        .BigEndianNumber(width);
  }
  // The element whose offset is stored at `at`. The sum wraps at 32 bits, as
  // it does in Little CMS.
  Element Child(size_t at) const {
    return {profile_, static_cast<uint32_t>(uint64_t{offset_} + Number(at, 4))};
  }

 private:
  Bytes profile_;
  uint32_t offset_;
};

absl::Status RequireAtMost(uint32_t count, uint32_t most, const char* what) {
  if (count <= most) return absl::OkStatus();
  return absl::ResourceExhaustedError(absl::StrCat("it has over ", most, what));
}

absl::Status ValidateStage(const Element& stage) {
  // These two are placeholders without channels, which Little CMS skips.
  if (stage.Is("bACS") || stage.Is("eACS")) return absl::OkStatus();
  const uint32_t inputs = stage.Number(8, 2);
  BMPSAN_TRY(RequireAtMost(std::max(inputs, stage.Number(10, 2)), kMaxChannels,
                           " channels in a stage"));
  if (!stage.Is("cvst")) return absl::OkStatus();
  for (size_t curve = 0; curve < inputs; ++curve) {
    BMPSAN_TRY(RequireAtMost(stage.Child(12 + 8 * curve).Number(8, 2),
                             kMaxSegments, " segments in a curve"));
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status ValidateIccStages(Bytes profile) {
  const Element whole(profile, 0);
  const size_t tags = std::min(whole.Number(kTagCountAt, 4), kMaxTags);
  for (size_t index = 0; index < tags; ++index) {
    const Element tag = whole.Child(kTagCountAt + 8 + 12 * index);
    if (!tag.Is("mpet")) continue;
    const uint32_t stages = tag.Number(12, 4);
    BMPSAN_TRY(RequireAtMost(stages, kMaxStages, " stages"));
    for (size_t stage = 0; stage < stages; ++stage) {
      BMPSAN_TRY(ValidateStage(tag.Child(16 + 8 * stage)));
    }
  }
  return absl::OkStatus();
}

}  // namespace bmpsan::codecs

#include <algorithm>
#include <tuple>
#include <utility>

#include "absl/strings/str_format.h"
#include "parse/parse.h"
#include "report/wording.h"

namespace bmpsan {

uint32_t LargestMember(const std::vector<ImageInfo>& members) {
  const auto rank = [](const ImageInfo& image) {
    return std::pair(uint64_t{image.width} * image.height,
                     image.bits_per_pixel);
  };
  const auto largest =
      std::max_element(members.begin(), members.end(),
                       [&](const ImageInfo& a, const ImageInfo& b) {
                         return rank(a) < rank(b);
                       });
  return static_cast<uint32_t>(largest - members.begin());
}

std::optional<uint32_t> ChooseMember(ParseContext& context,
                                     const std::vector<ImageInfo>& members) {
  if (members.empty()) return std::nullopt;
  const uint32_t chosen =
      context.options.member.value_or(LargestMember(members));
  // A packed DIB gets this far however short it is.
  const ByteRange signature = {0, std::min<uint64_t>(2, context.input.size())};
  const int64_t count = ClampToSigned(members.size());
  if (chosen >= members.size()) {
    context.findings.Add(
        Code::kMemberNotFound, {signature, chosen, count - 1},
        absl::StrFormat("--member asks for picture %d, but the file has %s, "
                        "counted from 0",
                        chosen, Count(members.size(), "picture")));
    return std::nullopt;
  }
  if (count > 1) {
    context.findings.Add(
        Code::kArrayMembersDropped, {signature, count, 1},
        absl::StrFormat("the file has %d pictures, of which only member %d "
                        "is kept; --member chooses another",
                        count, chosen));
  }
  return chosen;
}

std::vector<uint32_t> ChooseIconMembers(ParseContext& context,
                                        const std::vector<ImageInfo>& members,
                                        std::vector<uint32_t> candidates) {
  const auto sides = [&](uint32_t index) {
    return DimensionsOf(members[index]);
  };
  std::ranges::sort(candidates, [&](uint32_t a, uint32_t b) {
    if (sides(a) != sides(b)) return sides(a) < sides(b);
    return std::tie(members[b].bits_per_pixel, a) <
           std::tie(members[a].bits_per_pixel, b);
  });
  const size_t count = candidates.size();
  candidates.erase(
      std::unique(candidates.begin(), candidates.end(),
                  [&](uint32_t a, uint32_t b) { return sides(a) == sides(b); }),
      candidates.end());
  if (candidates.size() < count) {
    context.findings.Add(
        Code::kArrayMembersDropped,
        {{field::kIconCount.at, field::kIconCount.size, field::kIconCount.name},
         ClampToSigned(members.size()),
         ClampToSigned(candidates.size())},
        absl::StrFormat("the icon has %s; of each size, only the one with the "
                        "most bits per pixel is kept",
                        Count(members.size(), "picture")));
  }
  return candidates;
}

}  // namespace bmpsan

#include "parse/parse.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_format.h"
#include "parse/bitmap.h"
#include "parse/container.h"
#include "parse/limits.h"
#include "report/wording.h"

namespace bmpsan {
namespace {

bool OverLimit(const Context& context) {
  return context.findings.verdict() == Verdict::kOverLimit;
}

// False if there is a header whose bitmap cannot be found.
bool Locate(Context& context, LimitJudge& limits,
            const std::optional<Header>& header, std::optional<Bitmap>& out) {
  if (!header) return true;
  out = LocateBitmap(context, *header);
  if (out) limits.JudgeBitmap(*header, *out);
  return out.has_value();
}

void LocatePicture(Context& context, LimitJudge& limits, const Member& member,
                   Layout& layout) {
  Picture& picture = layout.pictures.emplace_back();
  const bool mask_found = Locate(context, limits, member.mask, picture.mask);
  const bool colour_found =
      Locate(context, limits, member.colour, picture.colour);
  if (member.image && mask_found && colour_found) {
    picture.image = *member.image;
  } else {
    layout.pictures.pop_back();
  }
}

// The first of those with the most pixels, and then the greatest depth.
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

std::optional<uint32_t> Choose(Context& context,
                               const std::vector<ImageInfo>& members) {
  if (members.empty()) return std::nullopt;
  const uint32_t chosen =
      context.options.member.value_or(LargestMember(members));
  // A packed DIB gets this far however short it is.
  const Place signature = {0, std::min<uint64_t>(2, context.input.size())};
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
        absl::StrFormat("the array has %d pictures, of which only member %d "
                        "is kept; --member takes another",
                        count, chosen));
  }
  return chosen;
}

}  // namespace

Layout Parse(Context& context) {
  Layout layout;
  LimitJudge limits(context);
  limits.JudgeInputSize();
  if (OverLimit(context)) return layout;
  // Where bytes are lost, no field can be trusted to lie in its place.
  if (context.findings.Has(Code::kTextModeDamage) && !context.original) {
    return layout;
  }

  const Contents contents = ReadContents(context);
  layout.is_array = contents.is_array;
  for (const Member& member : contents.members) {
    layout.members.push_back(
        member.image.value_or(ImageInfo{.container = member.container}));
    if (member.image) limits.JudgeMember(member, *member.image);
  }
  layout.chosen = Choose(context, layout.members);
  if (OverLimit(context)) return layout;

  for (const Member& member : contents.members) {
    LocatePicture(context, limits, member, layout);
  }
  if (OverLimit(context)) layout.pictures.clear();
  return layout;
}

}  // namespace bmpsan

#include "parse/parse.h"

#include "parse/bitmap.h"
#include "parse/container.h"
#include "parse/limits.h"
#include "parse/member_choice.h"
#include "parse/windows_icon.h"

namespace bmpsan {
namespace {

bool OverLimit(const Context& context) {
  return context.findings.verdict() == Verdict::kOverLimit;
}

// False if there is a header whose bitmap cannot be found.
bool Locate(Context& context, LimitChecker& limits,
            const std::optional<Header>& header, std::optional<Bitmap>& out) {
  if (!header) return true;
  out = LocateBitmap(context, *header);
  if (out) limits.CheckBitmap(*header, *out);
  return out.has_value();
}

void LocatePicture(Context& context, LimitChecker& limits, const Member& member,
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

}  // namespace

Layout Parse(Context& context) {
  Layout layout;
  LimitChecker limits(context);
  limits.CheckInputSize();
  if (OverLimit(context)) return layout;
  // Where bytes are lost, no field can be trusted to lie in its place.
  if (context.findings.Has(Code::kTextModeDamage) && !context.original) {
    return layout;
  }
  if (context.options.ico && IsWindowsIcon(context.window)) {
    return ParseWindowsIcon(context, limits);
  }

  const Contents contents = ReadContents(context);
  layout.is_array = contents.is_array;
  for (const Member& member : contents.members) {
    layout.members.push_back(
        member.image.value_or(ImageInfo{.container = member.container}));
    if (member.image) limits.CheckMember(member, *member.image);
  }
  layout.chosen = ChooseMember(context, layout.members);
  if (OverLimit(context)) return layout;

  for (const Member& member : contents.members) {
    LocatePicture(context, limits, member, layout);
  }
  if (OverLimit(context)) layout.pictures.clear();
  return layout;
}

}  // namespace bmpsan

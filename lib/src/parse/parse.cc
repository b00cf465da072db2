#include "parse/parse.h"

#include "parse/bitmap.h"
#include "parse/container.h"
#include "parse/limits.h"
#include "parse/pixel_layout.h"
#include "parse/windows_icon.h"

namespace bmpsan {
namespace {

// False if there is a header whose bitmap cannot be found. `other` is where the
// pixels of the picture's other bitmap begin, which these must not run into.
bool Locate(ParseContext& context, LimitChecker& limits,
            const std::optional<Header>& header, std::optional<uint64_t> other,
            std::optional<Bitmap>& out) {
  if (!header) return true;
  Room room(context, header->member);
  if (other) room.Exclude({*other, 1});
  out = LocateBitmap(context, *header, room);
  if (out) limits.CheckBitmap(*header, *out);
  return out.has_value();
}

void LocatePicture(ParseContext& context, LimitChecker& limits,
                   const MemberHeaders& member, Layout& layout) {
  Picture& picture = layout.pictures.emplace_back();
  std::optional<uint64_t> colour_start;
  if (member.mask && member.colour) {
    colour_start = DeclaredStart(*member.colour);
  }
  const bool mask_found =
      Locate(context, limits, member.mask, colour_start, picture.mask);
  std::optional<uint64_t> mask_start;
  if (picture.mask && picture.mask->pixels.length > 0) {
    mask_start = picture.mask->pixels.offset;
  }
  const bool colour_found =
      Locate(context, limits, member.colour, mask_start, picture.colour);
  if (member.image && mask_found && colour_found) {
    picture.image = *member.image;
  } else {
    layout.pictures.pop_back();
  }
}

// Any file but a Windows icon.
void ParseBmpFamily(ParseContext& context, LimitChecker& limits,
                    Layout& layout) {
  const ContainerHeaders headers = ReadContainer(context);
  layout.lists_members = headers.is_array;
  for (const MemberHeaders& member : headers.members) {
    layout.members.push_back(
        member.image.value_or(ImageInfo{.container = member.container}));
    if (member.image) limits.CheckMember(member, *member.image);
  }
  layout.chosen = ChooseMember(context, layout.members);
  if (context.budget.closed()) return;
  for (const MemberHeaders& member : headers.members) {
    LocatePicture(context, limits, member, layout);
  }
  if (context.budget.closed()) layout.pictures.clear();
}

}  // namespace

Layout Parse(InputFile& file, const Options& options, Findings& findings) {
  Layout layout;
  ParseContext context = {
      {options, findings, file.input(), file.window(), file.budget()},
      layout.parts};
  LimitChecker limits(context);
  limits.CheckInputSize();
  if (context.budget.closed() || file.has_lost_bytes()) return layout;

  if (options.ico && IsWindowsIcon(context.window)) {
    ParseWindowsIcon(context, limits, layout);
  } else {
    ParseBmpFamily(context, limits, layout);
  }
  CheckSmallestOutput(context, layout);
  return layout;
}

}  // namespace bmpsan

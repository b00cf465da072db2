#include "pipeline/pictures.h"

#include <algorithm>
#include <utility>

#include "decode/work.h"

namespace bmpsan {
namespace {

// Empty if one of them is missing, or lacks rows that may not be filled in.
std::vector<const Picture*> PicturesToWrite(const Layout& layout,
                                            const Findings& findings) {
  std::vector<const Picture*> pictures;
  for (const uint32_t member : layout.icon_members) {
    pictures.push_back(layout.PictureOf(member));
  }
  if (pictures.empty()) pictures.push_back(layout.chosen_picture());
  for (const Picture* picture : pictures) {
    if (picture == nullptr) return {};
    const bool truncated = picture->primary().truncated ||
                           (picture->mask && picture->mask->truncated);
    if (truncated && !findings.Tolerates(Code::kPixelsTruncated)) return {};
  }
  return pictures;
}

}  // namespace

Pictures OpenPictures(const Context& context, const Layout& layout) {
  Pictures pictures;
  if (context.findings.over_limit()) return pictures;
  const std::vector<const Picture*> chosen =
      PicturesToWrite(layout, context.findings);
  if (!ChargeForPictures(context, layout, chosen)) return pictures;
  for (const Picture& picture : layout.pictures) {
    if (std::ranges::find(chosen, &picture) != chosen.end()) continue;
    Append(ValidatePicture(context, picture), pictures.streams);
  }
  ProfileOpener profiles(context);
  for (const Picture* picture : chosen) {
    OpenedPicture source =
        OpenedPicture::Open(context, *picture, profiles, pictures.streams);
    // An icon keeps a member that failed to decode, so that the others are
    // still validated.
    if (source.has_pixels() || !layout.icon_members.empty()) {
      pictures.opened.push_back(std::move(source));
    }
  }
  // All third-party parsers have run by now. sandbox::Selector relies on a call
  // that is cancelled during one of them to write nothing.
  if (context.budget.exceeded() || !context.input.CheckCancelled().ok()) {
    pictures.opened.clear();
  }
  return pictures;
}

}  // namespace bmpsan

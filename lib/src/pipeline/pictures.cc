#include "pipeline/pictures.h"

#include <algorithm>
#include <utility>

namespace bmpsan {

ChosenPictures ChoosePictures(const Layout& layout) {
  ChosenPictures pictures;
  for (const uint32_t member : layout.icon_members) {
    pictures.push_back(layout.PictureOf(member));
  }
  if (pictures.empty()) pictures.push_back(layout.chosen_picture());
  if (std::ranges::count(pictures, nullptr) > 0) pictures.clear();
  return pictures;
}

bool LackRows(const ChosenPictures& pictures) {
  return std::ranges::any_of(pictures, [](const Picture* picture) {
    return picture->primary().truncated ||
           (picture->mask && picture->mask->truncated);
  });
}

StreamLengths ValidateOthers(const Context& context, const Layout& layout,
                             const ChosenPictures& chosen) {
  StreamLengths streams;
  for (const Picture& picture : layout.pictures) {
    if (std::ranges::count(chosen, &picture) > 0) continue;
    Append(ValidatePicture(context, picture), streams);
  }
  return streams;
}

Pictures OpenPictures(const Context& context, const Layout& layout,
                      const ChosenPictures& chosen) {
  Pictures pictures;
  ProfileOpener profiles(context);
  for (const Picture* picture : chosen) {
    OpenedPicture opened =
        OpenedPicture::Open(context, *picture, profiles, pictures.streams);
    // An icon keeps a member that failed to decode, so that the others are
    // still validated.
    if (opened.has_pixels() || layout.writes_icon()) {
      pictures.opened.push_back(std::move(opened));
    }
  }
  return pictures;
}

}  // namespace bmpsan

// Chooses the pictures that are written, and gets them ready to decode.

#ifndef BMPSAN_PIPELINE_PICTURES_H_
#define BMPSAN_PIPELINE_PICTURES_H_

#include <vector>

#include "decode/opened_picture.h"

namespace bmpsan {

// One for a BMP, or the members of a Windows icon. Empty if one is missing.
using ChosenPictures = std::vector<const Picture*>;
ChosenPictures ChoosePictures(const Layout& layout);

// Whether salvage would have to fill in rows of any of them.
bool LackRows(const ChosenPictures& pictures);

struct Pictures {
  // Empty if the file has been refused, and there is nothing to write.
  std::vector<OpenedPicture> opened = {};
  StreamLengths streams = {};  // Of all that has been decoded so far.
};

// Before either of these, ChargeForPictures must have paid for the work.

// Reports the faults of the pictures that are not chosen, and gives the lengths
// of their streams.
StreamLengths ValidateOthers(const Context& context, const Layout& layout,
                             const ChosenPictures& chosen);

Pictures OpenPictures(const Context& context, const Layout& layout,
                      const ChosenPictures& chosen);

}  // namespace bmpsan

#endif  // BMPSAN_PIPELINE_PICTURES_H_

// Chooses the pictures that are written, and gets them ready to decode.

#ifndef BMPSAN_PIPELINE_PICTURES_H_
#define BMPSAN_PIPELINE_PICTURES_H_

#include <vector>

#include "decode/opened_picture.h"

namespace bmpsan {

struct Pictures {
  // One for a BMP, or the members of a Windows icon. Empty if the file has
  // already been refused, and there is nothing to write.
  std::vector<OpenedPicture> opened = {};
  StreamLengths streams = {};  // Of all that has been decoded so far.
};

// Also validates the file's other pictures.
Pictures OpenPictures(const Context& context, const Layout& layout);

}  // namespace bmpsan

#endif  // BMPSAN_PIPELINE_PICTURES_H_

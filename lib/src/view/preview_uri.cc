#include "view/preview_uri.h"

#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "picture/expand.h"
#include "write/canonical_header.h"

namespace bmpsan {

std::string PreviewUri(const Preview& preview) {
  const RowFormat format = {preview.width, 32};
  std::string file{
      AsText(HeaderBytes(
                 {.format = format, .height = preview.height, .resolution = {}})
                 .bytes())};
  std::vector<uint8_t> bgra(format.stride());
  for (size_t y = preview.height; y > 0; --y) {
    SwapRedAndBlue(
        Bytes(preview.rgba).subspan((y - 1) * bgra.size(), bgra.size()), bgra);
    absl::StrAppend(&file, AsText(bgra));
  }
  return absl::StrCat("data:image/bmp;base64,", absl::Base64Escape(file));
}

}  // namespace bmpsan

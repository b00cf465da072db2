#ifndef BMPSAN_PARSE_WINDOWS_ICON_H_
#define BMPSAN_PARSE_WINDOWS_ICON_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "bytes/input.h"
#include "parse/context.h"
#include "parse/header.h"
#include "parse/layout.h"
#include "parse/limits.h"

namespace bmpsan {

bool IsWindowsIcon(Window& window);

// Fills in `layout` for such a file.
void ParseWindowsIcon(ParseContext& context, LimitChecker& limits,
                      Layout& layout);

// Reads the directory of a Windows icon, and the header of each member.

struct IconEntry {
  RawHeader<kIconEntrySize> record;
  uint32_t index = 0;
  // From the member's start to that of the next, or to the end of the file.
  // Empty if the entry leads nowhere.
  ByteRange room = {};
  bool is_png = false;
  std::optional<Header> dib = std::nullopt;
  // As it is shown. Absent unless the member's header describes a picture.
  std::optional<ImageInfo> image = std::nullopt;

  Field length() const { return record[field::kEntryLength]; }
  // Where the member itself states its sides.
  ByteRange width_range() const;
  ByteRange height_range() const;
};

// Empty if there is no directory to be read; the findings say why.
std::vector<IconEntry> ReadIconDirectory(ParseContext& context);

}  // namespace bmpsan

#endif  // BMPSAN_PARSE_WINDOWS_ICON_H_

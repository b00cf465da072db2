#ifndef BMPSAN_PARSE_PALETTE_H_
#define BMPSAN_PARSE_PALETTE_H_

#include <cstdint>

#include "parse/context.h"
#include "parse/header.h"
#include "parse/layout.h"

namespace bmpsan {

// The palette as a header declares it, which the file may have no room for.
struct PaletteTable {
  uint64_t offset = 0;
  uint32_t entries = 0;
  uint32_t entry_size = 4;

  uint64_t length() const { return uint64_t{entries} * entry_size; }
  uint64_t end() const { return offset + length(); }
};

PaletteTable DeclaredPalette(const Header& header, const ImageInfo& image);

// Reads into `bitmap` the entries that lie before `limit`. False if the file
// ends among them.
bool ReadPalette(ParseContext& context, const Header& header,
                 PaletteTable table, uint64_t limit, Bitmap& bitmap);

}  // namespace bmpsan

#endif  // BMPSAN_PARSE_PALETTE_H_

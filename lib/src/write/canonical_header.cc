#include "write/canonical_header.h"

#include "bytes/byte_writer.h"

namespace bmpsan {

HeaderBytes::HeaderBytes(const CanonicalHeader& header)
    : size_(header.pixel_offset()) {
  ByteWriter writer(bytes_);
  const RowFormat format = header.format;
  const bool has_alpha = header.has_alpha();

  writer.Put<2>('B' | 'M' << 8);
  writer.Put(header.file_size());
  writer.Put(0);  // Reserved.
  writer.Put(header.pixel_offset());

  writer.Put(InfoHeaderSize(has_alpha));
  writer.Put(format.width);
  writer.Put(header.height);
  writer.Put<2>(1);  // Planes.
  writer.Put<2>(format.depth);
  writer.Put(has_alpha ? 3 : 0);  // BI_BITFIELDS or BI_RGB.
  writer.Put(header.writes_image_size ? RowsSize(format, header.height) : 0);
  writer.Put(header.resolution.x);
  writer.Put(header.resolution.y);
  writer.Put(PaletteEntries(format));
  writer.Put(0);  // Important colours.

  if (has_alpha) {
    writer.PutAll({0xFF0000, 0xFF00, 0xFF, 0xFF000000});  // The masks.
    writer.Put(0x73524742);                               // "sRGB"
    for (int i = 0; i < 12; ++i) writer.Put(0);  // Endpoints and gammas.
    writer.Put(4);                               // Perceptual intent.
    for (int i = 0; i < 3; ++i) writer.Put(0);   // No profile; reserved.
  }
  writer.PutAll(Span(header.palette).first(PaletteEntries(format)));
}

}  // namespace bmpsan

#include "write/canonical.h"

#include "write/pen.h"

namespace bmpsan {

Preamble::Preamble(const Form& form) : size_(PreambleSize(form.format)) {
  Pen pen(bytes_);
  const RowFormat format = form.format;
  const bool has_alpha = format.depth == 32;

  pen.Put<2>('B' | 'M' << 8);
  pen.Put(CanonicalSize(format, form.height));
  pen.Put(0);  // Reserved.
  pen.Put(PreambleSize(format));

  pen.Put(InfoHeaderSize(format));
  pen.Put(format.width);
  pen.Put(form.height);
  pen.Put<2>(1);  // Planes.
  pen.Put<2>(format.depth);
  pen.Put(has_alpha ? 3 : 0);  // BI_BITFIELDS or BI_RGB.
  pen.Put(form.states_image_size ? RowsSize(format, form.height) : 0);
  pen.Put(form.resolution.x);
  pen.Put(form.resolution.y);
  pen.Put(PaletteEntries(format));
  pen.Put(0);  // Important colours.

  if (has_alpha) {
    pen.PutAll({0xFF0000, 0xFF00, 0xFF, 0xFF000000});  // The masks.
    pen.Put(0x73524742);                               // "sRGB"
    for (int i = 0; i < 12; ++i) pen.Put(0);           // Endpoints and gammas.
    pen.Put(4);                                        // Perceptual intent.
    for (int i = 0; i < 3; ++i) pen.Put(0);            // No profile; reserved.
  }
  pen.PutAll(Span(form.palette).first(PaletteEntries(format)));
}

}  // namespace bmpsan

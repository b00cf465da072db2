// A small decoder to try the kit on. It reads uncompressed Windows bitmaps of
// 1, 4, 8 and 24 bits. -DPALETTE_FAULT and -DSTRIDE_FAULT each plant a fault.

#include "decoder.h"

#include <stdlib.h>
#include <string.h>

enum { kFileHeaderSize = 14, kMaxSide = 256 };

typedef struct {
  size_t width, height, depth;
  int top_down;
  uint8_t* palette;  // From malloc.
  size_t colours;
  const uint8_t* rows;
  size_t stride;
} Bitmap;

static uint32_t read32(const uint8_t* at) {
  return at[0] | at[1] << 8 | at[2] << 16 | (uint32_t)at[3] << 24;
}

// Returns 0 unless the palette and every row lie inside the file.
static int parse(const uint8_t* file, size_t size, Bitmap* bmp) {
  if (size < kFileHeaderSize + 40 || memcmp(file, "BM", 2) != 0) return 0;
  const uint32_t rows_at = read32(file + 10);
  const uint64_t palette_at = kFileHeaderSize + (uint64_t)read32(file + 14);
  const uint32_t height = read32(file + 22);
  const uint32_t compression = read32(file + 30);
  const size_t depth = file[28] | file[29] << 8;
  if (palette_at < kFileHeaderSize + 40 || compression != 0) return 0;
  if (depth != 1 && depth != 4 && depth != 8 && depth != 24) return 0;

  bmp->depth = depth;
  bmp->width = read32(file + 18);
  bmp->top_down = height > INT32_MAX;
  bmp->height = bmp->top_down ? 0 - height : height;
  if (bmp->width == 0 || bmp->width > kMaxSide) return 0;
  if (bmp->height == 0 || bmp->height > kMaxSide) return 0;

  bmp->colours = read32(file + 46);
  if (bmp->colours == 0 && depth <= 8) bmp->colours = (size_t)1 << depth;
#ifdef STRIDE_FAULT
  bmp->stride = (bmp->width * depth + 7) / 8;  // Forgets the rows' padding.
#else
  bmp->stride = (bmp->width * depth + 31) / 32 * 4;
#endif
  if (palette_at + 4 * (uint64_t)bmp->colours > rows_at) return 0;
  if (rows_at + (uint64_t)bmp->stride * bmp->height > size) return 0;
  bmp->rows = file + rows_at;
  bmp->palette = malloc(bmp->colours == 0 ? 1 : 4 * bmp->colours);
  if (bmp->palette == NULL) return 0;
  memcpy(bmp->palette, file + palette_at, 4 * bmp->colours);
  return 1;
}

// Gives the blue, green and red of one pixel.
static const uint8_t* colour_at(const Bitmap* bmp, size_t x, size_t y) {
  static const uint8_t kBlack[3] = {0};
  const size_t row = bmp->top_down ? y : bmp->height - 1 - y;
  const size_t bit = x * bmp->depth;
  const uint8_t* pixel = bmp->rows + row * bmp->stride + bit / 8;
  if (bmp->depth == 24) return pixel;
  const size_t index = (uint8_t)(*pixel << bit % 8) >> (8 - bmp->depth);
#ifndef PALETTE_FAULT
  if (index >= bmp->colours) return kBlack;
#endif
  return bmp->palette + 4 * index;
}

uint8_t* decode_bmp(const uint8_t* file, size_t size, int* width, int* height) {
  Bitmap bmp;
  if (!parse(file, size, &bmp)) return NULL;
  uint8_t* rgba = malloc(4 * bmp.width * bmp.height);
  for (size_t i = 0; rgba != NULL && i < bmp.width * bmp.height; ++i) {
    const uint8_t* bgr = colour_at(&bmp, i % bmp.width, i / bmp.width);
    const uint8_t pixel[4] = {bgr[2], bgr[1], bgr[0], 255};
    memcpy(rgba + 4 * i, pixel, 4);
  }
  free(bmp.palette);
  *width = (int)bmp.width;
  *height = (int)bmp.height;
  return rgba;
}

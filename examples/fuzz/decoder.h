// What fuzz.c and compare.c need of a decoder. To test your own, write this
// function around it.

#ifndef DECODER_H_
#define DECODER_H_

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

// Gives red, green, blue and alpha for each pixel, top row first, in memory
// from malloc. Gives NULL to refuse the file.
uint8_t* decode_bmp(const uint8_t* file, size_t size, int* width, int* height);

#ifdef __cplusplus
}
#endif

#endif  // DECODER_H_

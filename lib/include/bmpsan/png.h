// What PNG output needs, in the library bmpsan::png. Linking it defines
// BMPSAN_HAVE_PNG.
//
//   options.format = bmpsan::OutputFormat::kPng;
//   options.compressor = &bmpsan::PngCompressor();
//
// The PNG has the exact pixels, and cannot run; see docs/png.md.

#ifndef BMPSAN_PNG_H_
#define BMPSAN_PNG_H_

#include "bmpsan/extensions.h"

#pragma GCC visibility push(default)
namespace bmpsan {

// By libdeflate. It is given decoded pixels, and parses nothing of the input.
const Compressor& PngCompressor();

// That one, or null in a program that does not link bmpsan::png.
static inline const Compressor* BuiltInCompressor() {
#ifdef BMPSAN_HAVE_PNG
  return &PngCompressor();
#else
  return nullptr;
#endif
}

}  // namespace bmpsan
#pragma GCC visibility pop

#endif  // BMPSAN_PNG_H_

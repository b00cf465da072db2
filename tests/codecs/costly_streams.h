// Streams and profiles that are made to keep their libraries busy.

#ifndef BMPSAN_TESTS_CODECS_COSTLY_STREAMS_H_
#define BMPSAN_TESTS_CODECS_COSTLY_STREAMS_H_

#include "streams.h"
#include "support/costly.h"

namespace bmpsan::streams {

// A profile of `count` stages, which all are the same `stage`.
Bytes ProfileOfStages(uint32_t count, const Bytes& stage);
// Each curve has a gamma in each of its segments.
Bytes CurveStage(uint32_t channels, uint32_t segments, float gamma = 1.1F);
// From three channels to three, with `side` cubed points.
Bytes TableStage(uint8_t side);

// One grey pixel, after empty deflate blocks. `blocks` is a multiple of 4.
Bytes PngOfEmptyBlocks(size_t blocks);

// Black, at 16 bits a sample with alpha.
Bytes FlatPng(uint32_t width, uint32_t height);

// An icon of 1 x 1, 1 x 2 and so on, with these profiles.
Bytes IconWithProfiles(const std::vector<Bytes>& profiles);

// As test::CostlyFiles.
std::vector<test::CostlyFile> CostlyCodecFiles(size_t size);

}  // namespace bmpsan::streams

#endif  // BMPSAN_TESTS_CODECS_COSTLY_STREAMS_H_

// Every promise again, with the real JPEG, PNG and ICC parsers plugged in.

#include "bmpsan/codecs.h"

#include <algorithm>

#include "harness/options.h"
#include "harness/promises.h"
#include "harness/require.h"

namespace bmpsan::fuzz {
namespace {

// The library calls only DecodePicture, but a user may call Decode.
void RequireBothCallsAgree(View stream, uint32_t width, uint32_t height,
                           Rng& rng) {
  if (width == 0 || height == 0) return;
  const Compression format =
      rng.Pick({Compression::kJpeg, Compression::kPng, Compression::kRle8});
  const size_t size = size_t{4} * width * height;
  Bytes rgba(size + rng.Pick<size_t>({0, 0, 0, 1, 4}));
  const EmbeddedDecoder& decoder = JpegAndPngDecoder();
  const auto picture = decoder.DecodePicture(format, stream, width, height);
  const bool decoded =
      decoder.Decode(format, stream, width, height, absl::MakeSpan(rgba)).ok();
  FUZZ_REQUIRE(decoded == (picture.ok() && rgba.size() == size));
  FUZZ_REQUIRE(!decoded || std::ranges::equal(rgba, picture->rgba));
}

}  // namespace
}  // namespace bmpsan::fuzz

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const bmpsan::fuzz::View input(data, size);
  bmpsan::fuzz::Rng rng(input);
  bmpsan::Options options = ChooseOptions(rng, input);
  options.embedded_decoder = &bmpsan::JpegAndPngDecoder();
  options.profile_converter = &bmpsan::IccProfileConverter();
  RequireEveryPromise(input, options, rng);
  if (size >= 54 && rng.OneIn(8)) {
    bmpsan::fuzz::RequireBothCallsAgree(input.subspan(54), input[18] % 32U,
                                        input[22] % 32U, rng);
  }
  return 0;
}

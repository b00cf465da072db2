// A PNG holds no opener, and libspng reads it as exactly the pixels that Decode
// gives. The input is tried as a file, and as the compressed bytes themselves.

#include "support/png.h"

#include <algorithm>
#include <string>

#include "bmpsan/codecs.h"
#include "harness/options.h"
#include "harness/promises.h"
#include "harness/require.h"
#include "support/builder.h"

namespace bmpsan::fuzz {
namespace {

// The input, with openers and their first bytes put in, thickly or thinly.
Bytes FullOfOpeners(View input, Rng& rng) {
  const uint32_t spacing = rng.Pick({1U, 2U, 16U});
  Bytes bytes = {'<'};
  for (const uint8_t byte : input.subspan(0, 2048)) {
    if (rng.OneIn(spacing)) {
      const std::string opener = rng.Pick(test::AllOpeners());
      bytes.insert(bytes.end(), opener.begin(), opener.end());
      if (rng.OneIn(4)) bytes.pop_back();
    }
    if (!rng.OneIn(4)) bytes.push_back(byte);
  }
  return bytes;
}

// Its scanlines, and sometimes its palette and resolution, spell `bytes`.
Bytes PictureThatSpells(const Bytes& bytes, Rng& rng) {
  test::Bitmap bitmap = test::IndexedPicture(
      bytes, 1 + rng.Below(static_cast<uint32_t>(bytes.size())));
  size_t at = rng.Below(bytes.size());
  const auto next = [&] { return bytes[at++ % bytes.size()]; };
  if (rng.OneIn(2)) {
    for (test::Colour& colour : bitmap.palette) {
      colour = {next(), next(), next()};
    }
  }
  for (int32_t* value : {&bitmap.x_resolution, &bitmap.y_resolution}) {
    *value = next() << 8;
    *value |= next();
  }
  return test::Build(bitmap).bytes;
}

// Mutation seldom finds a size at which the CRC of the header spells an opener,
// and the PNG must be wider or interlaced. The last width spells one itself.
Bytes PictureOfAwkwardSize(Rng& rng) {
  struct Shape {
    uint32_t bits, width, height;
  };
  const auto [bits, width, height] = rng.Pick<Shape>({{1, 2, 30},
                                                      {4, 2, 152},
                                                      {8, 2, 171},
                                                      {24, 2, 150},
                                                      {32, 1, 57},
                                                      {1, 0x3C3F, 1}});
  test::Form form = {.bits = bits};
  if (bits == 32) form = {124, 32, Compression::kBitfields, test::kMasks8888};
  return test::Build(test::MakeBitmap(form, width, height, rng.Next())).bytes;
}

void RequireExactAndSafePng(View input, const Options& options, Rng& rng) {
  const auto [report, png] =
      SanitizeWhole(BandedSource(input), options, rng.OneIn(2));
  FUZZ_REQUIRE(FUZZ_VALUE(Check(MemorySource(input), options)) == report);
  RequireWellFormedReport(report, options);
  if (!report.accepted()) return;

  FUZZ_REQUIRE(!report.canonical && png.size() == report.output->size &&
               png.size() <= options.limits.max_output_size);
  // Only the header can hold one, if the caller allows that and is told so.
  constexpr size_t kEndOfHeader = 33;
  FUZZ_REQUIRE(!test::HoldsAnyOpener(
      png, report.Find(Code::kPayloadInOutput) != nullptr ? kEndOfHeader : 0));

  const EmbeddedPicture read = FUZZ_VALUE(JpegAndPngDecoder().DecodePicture(
      Compression::kPng, png, report.image->width, report.image->height));
  FUZZ_REQUIRE(read.flaw.empty() && read.trailing_bytes == 0);
  Options as_bmp = options;
  as_bmp.format = OutputFormat::kBmp;
  as_bmp.defuse = false;
  as_bmp.member = report.member;
  as_bmp.limits.max_output_size = Limits().max_output_size;
  const Bytes exact = FUZZ_VALUE(Decode(MemorySource(input), as_bmp)).rgba;
  const bool moved =
      std::ranges::count(report.output->changes, Change::kColoursMoved) > 0;
  FUZZ_REQUIRE(options.keep_palette || !moved);
  FUZZ_REQUIRE(std::ranges::equal(read.rgba, exact, [&](uint8_t a, uint8_t b) {
    return (a ^ b) <= (moved ? 1 : 0);
  }));
}

void FuzzPng(View input) {
  Rng rng(input);
  const bool is_file = rng.OneIn(2);
  Options options =
      test::AsPng(is_file ? ChooseOptions(rng, input)
                          : Options{.keep_palette = rng.OneIn(2)});
  // Decode would keep the fourth byte that this drops.
  options.spare_alpha |= options.direct;
  const test::StoringCompressor storing;
  if (rng.OneIn(2)) options.compressor = &storing;
  if (is_file) return RequireExactAndSafePng(input, options, rng);
  if (input.size() % 2 == 0) options = AllowingPayloads(options);
  RequireExactAndSafePng(
      rng.OneIn(8) ? PictureOfAwkwardSize(rng)
                   : PictureThatSpells(FullOfOpeners(input, rng), rng),
      options, rng);
}

}  // namespace
}  // namespace bmpsan::fuzz

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  bmpsan::fuzz::FuzzPng({data, size});
  return 0;
}

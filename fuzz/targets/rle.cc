// The list of RLE commands is true to the file's bytes, and painting it one
// pixel at a time gives the picture that the fast decoder does.

#include <tuple>
#include <vector>

#include "absl/strings/match.h"
#include "bmpsan/inspect.h"
#include "harness/options.h"
#include "harness/promises.h"
#include "harness/require.h"
#include "support/rle_painter.h"

namespace bmpsan::fuzz {
namespace {

uint32_t ColourAt(View bytes, size_t at) {
  return uint32_t{bytes.at(at + 2)} << 16 | uint32_t{bytes.at(at + 1)} << 8 |
         bytes.at(at);
}

auto FieldsOf(const RleCommand& command) {
  return std::tie(command.kind, command.offset, command.length, command.x,
                  command.y, command.count, command.value, command.dx,
                  command.dy);
}

// Paints from the library's first command, and compares the two lists.
test::RlePainting PaintListed(View input, const Options& options,
                              const Inspection& inspection,
                              const ImageInfo& image) {
  std::vector<RleCommand> listed;
  const auto keep = [&](const RleCommand& next) { listed.push_back(next); };
  FUZZ_REQUIRE(ListRleCommands(BandedSource(input), options, keep).ok());
  const uint64_t start = listed.empty() ? input.size() : listed[0].offset;
  // The commands end where a profile begins.
  for (const Range& range : inspection.ranges) {
    if (range.part == Part::kProfile && range.offset > start) {
      input = input.subspan(0, static_cast<size_t>(range.offset));
    }
  }
  test::RlePainting painting =
      test::PaintRle(input, static_cast<size_t>(start), image);
  FUZZ_REQUIRE(listed.size() == painting.commands.size());
  for (size_t i = 0; i < listed.size(); ++i) {
    FUZZ_REQUIRE(FieldsOf(listed[i]) == FieldsOf(painting.commands[i]));
  }
  return painting;
}

View PaletteIn(View input, const Inspection& inspection) {
  for (const Range& range : inspection.ranges) {
    if (range.part != Part::kPalette) continue;
    return input.subspan(static_cast<size_t>(range.offset),
                         static_cast<size_t>(range.length));
  }
  return {};
}

void FuzzRle(View input) {
  Rng rng(input);
  Options options = AllowingPayloads({.salvage = true});
  options.limits.max_pixels = 1 << 12;
  if (rng.OneIn(2)) options.band_size = ChooseTinyBand(rng);
  const BandedSource source(input);
  const auto [report, rgba] = FUZZ_VALUE(Decode(source, options));
  if (!report.accepted() || report.image->container != Container::kBitmap) {
    return;
  }
  // The painter reads the bytes as they are.
  if (report.Find(Code::kTextModeDamage) != nullptr) return;
  const ImageInfo& image = *report.image;
  if (!absl::StartsWith(Name(image.compression), "rle")) return;

  const Inspection inspection = FUZZ_VALUE(Inspect(source, options));
  const test::RlePainting painting =
      PaintListed(input, options, inspection, image);
  FUZZ_REQUIRE(painting.padding_inverted ==
               (report.Find(Code::kRlePaddingWrong) != nullptr));
  if (report.Find(Code::kPaletteMissing) != nullptr) return;

  const View palette = PaletteIn(input, inspection);
  Bytes expected;
  for (uint32_t colour : painting.samples) {
    if (image.bits_per_pixel != 24) {
      const size_t entry = size_t{4} * colour;
      colour = entry < palette.size() ? ColourAt(palette, entry) : 0;
    }
    for (const int shift : {16, 8, 0}) {
      expected.push_back(static_cast<uint8_t>(colour >> shift));
    }
    expected.push_back(0xFF);
  }
  FUZZ_REQUIRE(rgba == expected);
}

}  // namespace
}  // namespace bmpsan::fuzz

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  bmpsan::fuzz::FuzzRle({data, size});
  return 0;
}

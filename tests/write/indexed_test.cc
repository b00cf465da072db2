// The options for documents: `keep_indexed`, `keep_palette`, their preset, and
// the list of changes.

#include <algorithm>
#include <numeric>

#include "bmpsan/bmpsan.h"
#include "bmpsan/text.h"
#include "gtest/gtest.h"
#include "support/defusing.h"
#include "support/expect.h"
#include "support/fake_io.h"
#include "support/generate.h"
#include "support/windows_icon.h"

namespace bmpsan::test {
namespace {

const Options kKeepIndexed = {.defuse = true, .keep_indexed = true};
const Options kKeepPalette = {.keep_palette = true};

// Its pixels go through `indexes` in turn.
Bitmap WithIndexes(uint32_t bits, const std::vector<uint64_t>& indexes,
                   bool grey) {
  Bitmap bitmap = MakeBitmap({.bits = bits}, 37, 9);
  bitmap.palette = GreyRamp(bits);
  for (uint32_t i = 0; !grey && i < bitmap.palette.size(); ++i) {
    bitmap.palette[i] = Rgb(0xFF0000 - 0x0203 * i);
  }
  for (size_t i = 0; i < bitmap.samples.size(); ++i) {
    bitmap.samples[i] = indexes[i % indexes.size()];
  }
  return bitmap;
}

Bitmap WithColours(uint32_t bits, size_t count, bool grey = false) {
  std::vector<uint64_t> indexes(count);
  std::iota(indexes.begin(), indexes.end(), 0);
  return WithIndexes(bits, indexes, grey);
}

uint32_t DefusedDepth(const Bitmap& bitmap) {
  return ExpectThat(bitmap, kKeepIndexed)
      .Is(kValid)
      .Shows(DefusedKeepingIndexes(Shown(bitmap)))
      .report()
      .output.value()
      .bits_per_pixel;
}

std::vector<Change> ChangesOf(const Bitmap& bitmap, const Options& options) {
  return ExpectThat(bitmap, options).report().output.value().changes;
}

TEST(KeepIndexed, AgreesWithTheModelInEveryForm) {
  for (const Form& form : AllForms()) {
    SCOPED_TRACE(NameOf(form));
    DefusedDepth(MakeBitmap(form, 37, 9));
  }
}

TEST(KeepIndexed, GivesABlackAndWhiteScanItsOwnPixelsAt4Bits) {
  for (uint32_t width = 1; width <= 33; ++width) {
    Bitmap scan = MakeBitmap({.bits = 1}, width, 3);
    scan.palette = {kWhite, kBlack};
    EXPECT_EQ(DefusedDepth(scan), 4);
    EXPECT_EQ(ExpectThat(scan, kKeepIndexed).rgba(), ToRgba(Shown(scan)));
  }
}

TEST(KeepIndexed, TakesTheFirstDepthWhoseRowsCannotSpellABannedByte) {
  EXPECT_EQ(DefusedDepth(WithColours(4, 5)), 4);
  EXPECT_EQ(DefusedDepth(WithColours(4, 6)), 8);  // 2 and 5 make '%'.
  EXPECT_EQ(DefusedDepth(WithColours(8, 3)), 8);
  EXPECT_EQ(DefusedDepth(WithColours(8, 26)), 8);
  EXPECT_EQ(DefusedDepth(WithColours(8, 27)), 24);  // Index 26 is 1A.
  EXPECT_EQ(DefusedDepth(WithColours(8, 256, /*grey=*/true)), 8);
  EXPECT_EQ(DefusedDepth(WithIndexes(4, {2, 4}, /*grey=*/true)), 4);
  // With the 0 of the padding, 5 makes 'P'.
  EXPECT_EQ(DefusedDepth(WithIndexes(4, {5}, /*grey=*/true)), 8);
  EXPECT_EQ(DefusedDepth(WithIndexes(4, {1, 10}, /*grey=*/true)), 8);
  Bitmap in_order = WithColours(1, 2);
  in_order.palette = {Rgb(0x0000FF), Rgb(0xFF0000)};
  EXPECT_EQ(DefusedDepth(in_order), 4);
  Bitmap two_greys = WithColours(1, 2);
  two_greys.palette = {Rgb(0x222222), Rgb(0x555555)};
  EXPECT_EQ(DefusedDepth(two_greys), 8);
}

TEST(KeepIndexed, BansWhatTheHeaderOfTheChosenDepthOpens) {
  // At 8 bits its file begins BM*" and so ends no string: index 10 is LF.
  Bitmap grey = MakeBitmap({.bits = 8}, 4, (0x222A - 1078) / 4);
  grey.palette = GreyRamp(8);
  for (size_t i = 0; i < grey.samples.size(); ++i) grey.samples[i] = i % 256;
  const Bytes output = ExpectThat(grey, kKeepIndexed).Is(kValid).output();
  ASSERT_EQ(output.size(), 0x222A);
  for (const char closer : {'\n', '"', '/', '<'}) {
    EXPECT_EQ(std::count(output.begin() + 1078, output.end(), closer), 0);
  }
  Bitmap coloured = grey;
  coloured.palette = WithColours(8, 11).palette;
  for (uint64_t& index : coloured.samples) index %= 11;
  EXPECT_EQ(ExpectThat(coloured, kKeepIndexed).report().output->bits_per_pixel,
            24);

  // The same at 4 bits, where 0 and 10 make LF.
  Bitmap tens = MakeBitmap({.bits = 4}, 1, (0x222A - 118) / 4);
  tens.palette = GreyRamp(4);
  std::ranges::fill(tens.samples, 10);
  EXPECT_EQ(Sanitized(Build(tens).bytes, kKeepIndexed).output.at(28), 8);
}

TEST(KeepIndexed, MeasuresExpansionAtTheDepthThatIsWritten) {
  const auto verdict = [](size_t colours) {
    // 8 MiB at 8 bits, and 24 MiB at 24.
    const File file = Build(WithColours(8, colours))
                          .Set("biWidth", 4096)
                          .Set("biHeight", 2048);
    return Check(MemorySource(file.bytes),
                 {.salvage = true, .defuse = true, .keep_indexed = true})
        ->verdict;
  };
  EXPECT_EQ(verdict(26), kSalvaged);
  EXPECT_EQ(verdict(27), kOverLimit);
}

TEST(KeepPalette, KeepsEveryIndexAndClearsTheUnusedEntries) {
  const Bitmap labels = WithIndexes(8, {1, 12, 15, 255}, /*grey=*/false);
  Bitmap expected = labels;
  for (size_t i = 0; i < 256; ++i) {
    if (i != 1 && i != 12 && i != 15 && i != 255) expected.palette[i] = kBlack;
  }
  const Bytes output = ExpectThat(labels, kKeepPalette).Is(kValid).output();
  const Bytes stored = Build(expected).bytes;
  EXPECT_TRUE(SameBytes({output.begin() + 54, output.end()},
                        {stored.begin() + 54, stored.end()}));
  EXPECT_TRUE(ChangesOf(labels, kKeepPalette).empty());
}

TEST(KeepPalette, WritesTheGreyRampIfEachUsedIndexHasItsGrey) {
  Bitmap mask = WithIndexes(8, {0, 7}, /*grey=*/true);
  mask.palette[9] = Rgb(0x123456);
  ExpectThat(mask, kKeepPalette).Is(kValid).Shows(mask);
}

TEST(KeepPalette, LeavesDirectColourAlone) {
  ExpectThat(MakeBitmap(), kKeepPalette).Is(kValid).Shows(MakeBitmap());
}

TEST(KeepPalette, ExcludesWhatWouldChangeTheIndexes) {
  for (Options options :
       {Options{.direct = true}, Options{.scrub = true}, DocumentsPreset()}) {
    options.keep_palette = true;
    EXPECT_TRUE(
        absl::IsInvalidArgument(Check(MemorySource(""), options).status()));
  }
}

TEST(Changes, ListWhatNoDiagnosticReports) {
  using enum Change;
  using List = std::vector<Change>;
  const Bitmap grey = WithColours(8, 256, /*grey=*/true);
  EXPECT_EQ(ChangesOf(grey, {}), List());
  EXPECT_EQ(ChangesOf(grey, kKeepIndexed), List{kColoursMoved});
  EXPECT_EQ(ChangesOf(grey, UploadPreset()),
            (List{kColoursMoved, kDepthRaised}));
  EXPECT_EQ(ChangesOf(WithColours(8, 20, /*grey=*/true), kKeepIndexed), List());
  EXPECT_EQ(ChangesOf(WithColours(8, 3), {}), List{kPaletteRenumbered});
  EXPECT_EQ(ChangesOf(MakeBitmap(), {.scrub = true}), List{kColoursMoved});
  EXPECT_EQ(ChangesOf(WithColours(1, 1, /*grey=*/true), kKeepIndexed),
            List{kDepthRaised});
  Bitmap moved = WithIndexes(4, {0}, /*grey=*/false);
  moved.palette[0] = Rgb(0x3C0000);
  EXPECT_EQ(ChangesOf(moved, kKeepIndexed), List{kColoursMoved});

  const Report scan =
      ExpectThat(WithColours(1, 2, /*grey=*/true), kKeepIndexed).report();
  EXPECT_EQ(ToText(scan, "in", {.written_to = "out"}),
            "in: valid; wrote out (depth raised to 4 bits, palette renumbered, "
            "grew from 134 to 298 bytes)\n");
}

TEST(Changes, LeaveOutAResolutionThatIsKeptOrWasNeverThere) {
  Bitmap bitmap = WithColours(8, 20, /*grey=*/true);
  bitmap.x_resolution = bitmap.y_resolution = 2835;
  EXPECT_TRUE(ChangesOf(bitmap, kKeepIndexed).empty());
  const ExpectThat icon(BuildIco({MakeIconMember(32, 4, 4)}), {.ico = true});
  EXPECT_TRUE(icon.report().output.value().changes.empty());
}

TEST(OutputSizeLimit, IsCheckedFromTheHeadersAndAgainWhenTheDepthIsKnown) {
  const auto limited = [](uint64_t size) {
    return Options{.limits = {.max_output_size = size},
                   .defuse = true,
                   .keep_indexed = true};
  };
  const uint64_t at_8_bits = 1078 + 40 * 9;
  ExpectThat(WithColours(4, 6), limited(at_8_bits)).Is(kValid);
  ExpectThat(WithColours(4, 6), limited(at_8_bits - 1))
      .Is(kOverLimit, {kLimitOutputSize})
      .Mentions("--max-output-size");
  ExpectThat(WithColours(4, 5), limited(at_8_bits - 1)).Is(kValid);
  ExpectThat(Build(WithColours(4, 5)).Set("biHeight", 900), limited(at_8_bits))
      .Is(kOverLimit, {kLimitOutputSize});
}

// Four bytes for each pixel are the most that any output takes.
TEST(DocumentsPreset, AcceptsItsOwnLargestOutput) {
  const Options preset = DocumentsPreset();
  const auto probe = [&](uint32_t width, uint32_t height) {
    const int64_t size = 138 + int64_t{4} * width * height;
    Bytes start = Build(MakeBitmap({124, 32, kBitfields, kMasks8888}, 64, 64))
                      .Set("biWidth", width)
                      .Set("biHeight", height)
                      .Set("bfSize", size)
                      .Set("biSizeImage", size - 138)
                      .bytes;
    return Probe(FakeFile(std::move(start), static_cast<uint64_t>(size)),
                 preset)
        .value()
        .diagnostics;
  };
  ASSERT_EQ(preset.limits.max_pixels, 10240 * 8192);
  EXPECT_TRUE(probe(10240, 8192).empty());
  EXPECT_TRUE(probe(7016, 9921).empty());  // A3 at 600 dpi.
  EXPECT_EQ(probe(10240, 8193).at(0).code, kLimitPixels);
}

}  // namespace
}  // namespace bmpsan::test

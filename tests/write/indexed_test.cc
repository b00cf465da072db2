// Indexed outputs, defused and with a kept palette, and the list of changes.

#include <algorithm>
#include <numeric>

#include "bmpsan/bmpsan.h"
#include "bmpsan/text.h"
#include "gtest/gtest.h"
#include "support/expect.h"
#include "support/fake_io.h"
#include "support/generate.h"
#include "support/windows_icon.h"

namespace bmpsan::test {
namespace {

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
  return ExpectThat(bitmap)
      .Is(kValid)
      .Shows(bitmap)
      .report()
      .output.value()
      .bits_per_pixel;
}

std::vector<Change> ChangesOf(const Bitmap& bitmap, const Options& options) {
  return ExpectThat(bitmap, options).report().output.value().changes;
}

TEST(KeepIndexed, RaisesAScanTo4BitsOnlyIfItsRowsSpellSomething) {
  for (uint32_t width = 8; width <= 33; ++width) {
    Bitmap scan = {{40, 1}, width, 3, {}, {kBlack, kWhite}};
    scan.samples.resize(size_t{3} * width);
    std::fill_n(scan.samples.begin() + 2, 3, 1);
    EXPECT_EQ(DefusedDepth(scan), 1);
    scan.samples[5] = 1;  // 00111100 is '<', in the last row of the file.
    EXPECT_EQ(DefusedDepth(scan), 4);
    scan.palette = {kWhite, kBlack};  // What counts is the row that is written.
    EXPECT_EQ(DefusedDepth(scan), 1);
  }
}

TEST(KeepIndexed, TakesTheFirstDepthThatWillDo) {
  EXPECT_EQ(DefusedDepth(WithColours(4, 16)), 4);
  EXPECT_EQ(DefusedDepth(WithIndexes(4, {3, 12}, /*grey=*/true)), 8);
  EXPECT_EQ(DefusedDepth(WithColours(8, 3)), 8);
  EXPECT_EQ(DefusedDepth(WithColours(8, 250)), 8);
  EXPECT_EQ(DefusedDepth(WithColours(8, 251)), 24);
  EXPECT_EQ(DefusedDepth(WithColours(8, 256, /*grey=*/true)), 8);
  // These make '<' at 1 bit, and with their indexes in the ramp at 4 bits too.
  Bitmap two_greys = WithIndexes(1, {0, 0, 1, 1, 1, 1, 0, 0}, /*grey=*/false);
  two_greys.palette = {Rgb(0x333333), Rgb(0xCCCCCC)};
  EXPECT_EQ(DefusedDepth(two_greys), 8);
  // The indexes of these colours stay the same at the greater depth.
  two_greys.palette = {Rgb(0x000080), Rgb(0x800000)};
  EXPECT_EQ(DefusedDepth(two_greys), 4);
}

TEST(KeepIndexed, SeesAMagicNumberThatBeginsWithAPixelAndItsPadding) {
  // No two of these indexes make an unsafe byte, but the rows hold "PILE".
  const Bitmap bitmap = {
      {40, 4}, 7, 2, {4, 9, 4, 12, 4, 5, 4, 4, 4, 4, 4, 4, 4, 5}, GreyRamp(4)};
  EXPECT_EQ(DefusedDepth(bitmap), 8);
}

TEST(KeepIndexed, PutsColoursOnlyAtIndexesThatCanSpellNothing) {
  const Bytes output = ExpectThat(WithColours(8, 250)).output();
  for (const int index : {0x3C, 0x50, 0x52, 0x7B, 0x7F, 0xBC}) {
    EXPECT_EQ(std::count(output.begin() + 1078, output.end(), index), 0);
  }
}

TEST(KeepIndexed, DefusesThePalette) {
  const std::pair<uint32_t, uint32_t> colours[] = {{0x3C7B3C, 0x3D7A3D},
                                                   {0x004550, 0x004551},
                                                   {0x455001, 0x455101},
                                                   {0x005045, 0x005045}};
  for (const uint32_t bits : {1U, 4U, 8U}) {
    for (const auto& [before, after] : colours) {
      const Bitmap bitmap = {{40, bits}, 1, 1, {0}, {Rgb(before)}};
      const Bytes output = ExpectThat(bitmap).Shows(bitmap).output();
      EXPECT_EQ(output.at(54) | output.at(55) << 8 | output.at(56) << 16,
                after);
    }
  }
}

TEST(KeepIndexed, GivesTheRampToColoursThatDefusingMakesGrey) {
  const Bitmap bitmap = {{40, 8}, 2, 1, {0, 1}, {Rgb(0x3D3C3D), Rgb(0x3C3C3C)}};
  const Bytes output = ExpectThat(bitmap).Shows(bitmap).output();
  EXPECT_EQ(Bytes(output.begin() + 1078, output.end()),
            (Bytes{0x3D, 0x3D, 0, 0}));
}

TEST(KeepIndexed, GivesTheRampWhateverItsUnusedLastEntryWas) {
  Bitmap bitmap = WithColours(8, 20, /*grey=*/true);
  bitmap.palette.back() = Rgb(0xFF0000);
  EXPECT_EQ(DefusedDepth(bitmap), 8);
}

TEST(KeepIndexed, BansWhatTheHeaderOfTheChosenDepthOpens) {
  // At 8 bits its file begins BM*" and so ends no string: index 10 is LF.
  Bitmap grey = MakeBitmap({.bits = 8}, 4, (0x222A - 1078) / 4);
  grey.palette = GreyRamp(8);
  for (size_t i = 0; i < grey.samples.size(); ++i) grey.samples[i] = i % 256;
  const Bytes output = ExpectThat(grey).Is(kValid).output();
  ASSERT_EQ(output.size(), 0x222A);
  for (const char closer : {'\n', '"', '/', '<'}) {
    EXPECT_EQ(std::count(output.begin() + 1078, output.end(), closer), 0);
  }
  Bitmap coloured = grey;
  coloured.palette = WithColours(8, 1).palette;
  for (uint64_t& index : coloured.samples) index %= 243;
  EXPECT_EQ(DefusedDepth(coloured), 8);
  coloured.samples[0] = 243;
  EXPECT_EQ(DefusedDepth(coloured), 24);

  // The same at 4 bits, where 0 and 10 make LF.
  Bitmap tens = MakeBitmap({.bits = 4}, 2, (0x222A - 118) / 4);
  tens.palette = GreyRamp(4);
  std::ranges::fill(tens.samples, 10);
  EXPECT_EQ(DefusedDepth(tens), 4);
  tens.samples[0] = 0;
  EXPECT_EQ(DefusedDepth(tens), 8);

  // And one grey of that ramp is the quote.
  std::ranges::fill(tens.samples, 2);
  EXPECT_EQ(ExpectThat(tens).Shows(tens).output().at(54), 0x23);
}

TEST(KeepIndexed, MeasuresExpansionAtTheDepthThatIsWritten) {
  const auto verdict = [](size_t colours) {
    // 8 MiB at 8 bits, and 24 MiB at 24.
    const File file = Build(WithColours(8, colours))
                          .Set("biWidth", 4096)
                          .Set("biHeight", 2048);
    return Check(MemorySource(file.bytes), kSalvage)->verdict;
  };
  EXPECT_EQ(verdict(250), kSalvaged);
  EXPECT_EQ(verdict(251), kOverLimit);
}

TEST(KeepPalette, KeepsEveryIndexAndEveryEntry) {
  for (const bool grey : {false, true}) {
    Bitmap labels = WithIndexes(8, {1, '<', 15, 199}, grey);
    labels.palette[9] = Rgb(0x3C3C7B);
    labels.palette.resize(200);
    Bitmap expected = labels;
    expected.palette.resize(256, kBlack);
    const Bytes output = ExpectThat(labels, kKeepPalette).Is(kValid).output();
    const Bytes stored = Build(expected).bytes;
    EXPECT_TRUE(SameBytes({output.begin() + 54, output.end()},
                          {stored.begin() + 54, stored.end()}));
    EXPECT_TRUE(ChangesOf(labels, kKeepPalette).empty());
  }
}

TEST(KeepPalette, RefusesIndexesThatSpellASignature) {
  ExpectThat(Build(WithColours(8, 3)).Put(1078, ToBytes("<script>")),
             kKeepPalette)
      .Has(kRejected, kPayloadInOutput)
      .Mentions("--keep-palette");
}

TEST(KeepPalette, StillDefusesDirectColour) {
  const Bitmap bitmap = {{}, 1, 1, {'<'}};
  EXPECT_EQ(ExpectThat(bitmap, kKeepPalette).Is(kValid).output().at(54), '=');
}

TEST(KeepPalette, IsMeasuredAtItsOwnDepthEvenWithoutKeepIndexed) {
  ExpectThat(WithColours(4, 5), {.keep_indexed = false,
                                 .keep_palette = true,
                                 .limits = {.max_output_size = 118 + 20 * 9}})
      .Is(kValid);
}

TEST(KeepPalette, ExcludesWhatWouldChangeTheIndexes) {
  for (Options options : {Options{.direct = true}, Options{.scrub = true}}) {
    options.keep_palette = true;
    EXPECT_TRUE(
        absl::IsInvalidArgument(Check(MemorySource(""), options).status()));
  }
}

TEST(Changes, ListWhatNoDiagnosticReports) {
  using enum Change;
  using List = std::vector<Change>;
  const Bitmap grey = WithColours(8, 256, /*grey=*/true);
  EXPECT_EQ(ChangesOf(grey, kExact), List());
  EXPECT_EQ(ChangesOf(grey, {}), List{kColoursMoved});
  EXPECT_EQ(ChangesOf(grey, UploadPreset()),
            (List{kColoursMoved, kDepthRaised}));
  EXPECT_EQ(ChangesOf(WithColours(8, 20, /*grey=*/true), {}), List());
  EXPECT_EQ(ChangesOf(WithColours(8, 3), {}), List{kPaletteRenumbered});
  EXPECT_EQ(ChangesOf(MakeBitmap(), {.scrub = true}), List{kColoursMoved});
  EXPECT_EQ(ChangesOf(WithColours(1, 1, /*grey=*/true), {}), List());
  Bitmap moved = WithIndexes(4, {0}, /*grey=*/false);
  moved.palette[0] = Rgb(0x3C0000);
  EXPECT_EQ(ChangesOf(moved, {}), List{kColoursMoved});

  const Report scan =
      ExpectThat(WithIndexes(1, {0, 0, 1, 1, 1, 1, 0, 0}, /*grey=*/true))
          .report();
  EXPECT_EQ(ToText(scan, "in", {.written_to = "out"}),
            "in: valid; wrote out (depth raised to 4 bits, palette renumbered, "
            "grew from 134 to 298 bytes)\n");
}

TEST(Changes, SayThatAPictureIsLeftOut) {
  const Bitmap flat = {{}, 1, 1, {0}};
  const auto changes = [](const File& file) {
    return ExpectThat(file, {.ico = true}).report().output.value().changes;
  };
  EXPECT_EQ(changes(Build({Member(flat), flat})),
            std::vector{Change::kPicturesDropped});
  IconMember member = MakeIconMember(32, 1, 1);
  member.colour.samples = {0xFF000000};
  EXPECT_EQ(changes(BuildIco({member, member})),
            std::vector{Change::kPicturesDropped});
}

TEST(Changes, SayWhatAnIconLoses) {
  IconMember member = MakeIconMember(32, 1, 1);
  member.colour.samples = {0xFF00003C};
  member.colour.x_resolution = member.colour.y_resolution = 2835;
  EXPECT_EQ(ExpectThat(BuildIco({member}), {.ico = true})
                .report()
                .output.value()
                .changes,
            (std::vector{Change::kColoursMoved, Change::kResolutionDropped}));
}

TEST(Changes, LeaveOutAResolutionThatIsKeptOrWasNeverThere) {
  Bitmap bitmap = WithColours(8, 20, /*grey=*/true);
  bitmap.x_resolution = bitmap.y_resolution = 2835;
  EXPECT_TRUE(ChangesOf(bitmap, {}).empty());
  const ExpectThat icon(BuildIco({MakeIconMember(32, 4, 4)}),
                        {.ico = true, .defuse = false});
  EXPECT_TRUE(icon.report().output.value().changes.empty());
}

TEST(OutputSizeLimit, IsCheckedFromTheHeadersAndAgainWhenTheDepthIsKnown) {
  const auto limited = [](uint64_t size) {
    return Options{.limits = {.max_output_size = size}};
  };
  const uint64_t at_8_bits = 1078 + 40 * 9;
  const Bitmap raised = WithIndexes(4, {3, 12}, /*grey=*/true);
  ExpectThat(raised, limited(at_8_bits)).Is(kValid);
  ExpectThat(raised, limited(at_8_bits - 1))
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

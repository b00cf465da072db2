// The bytes of the output, spelled out, and the options that shape them.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <set>
#include <span>
#include <vector>

#include "bmpsan/extensions.h"
#include "gtest/gtest.h"
#include "support/defusing.h"
#include "support/expect.h"
#include "support/fake_io.h"
#include "support/windows_icon.h"

namespace bmpsan::test {
namespace {

// The output as little-endian words, from `bfSize` on.
std::vector<uint32_t> WordsOf(const Bitmap& bitmap) {
  const Bytes output = ExpectThat(bitmap, kExact).output();
  std::vector<uint32_t> words((output.size() + 1) / 4);
  for (size_t i = 2; i < output.size(); ++i) {
    words[(i - 2) / 4] |= uint32_t{output[i]} << (8 * ((i - 2) % 4));
  }
  return words;
}

// The first entries of the output's palette.
std::vector<uint32_t> PaletteOf(const Bitmap& bitmap, size_t count) {
  std::vector<uint32_t> words = WordsOf(bitmap);
  words.resize(13 + count);
  return {words.begin() + 13, words.end()};
}

// One row, with each entry of the palette once.
Bitmap Using(uint32_t bits, const std::vector<uint32_t>& colours) {
  Bitmap bitmap = {{40, bits}, static_cast<uint32_t>(colours.size()), 1};
  for (const uint32_t rgb : colours) {
    bitmap.samples.push_back(bitmap.palette.size());
    bitmap.palette.push_back(Rgb(rgb));
  }
  return bitmap;
}

using Words = std::vector<uint32_t>;

TEST(Canonical, DirectColourIsTwentyFourBitsBottomUp) {
  const Bitmap bitmap = {
      {108, 32, kNone, {}, true}, 1, 2, {0x112233, 0x445566}, {}, 2835, 3780};
  EXPECT_EQ(WordsOf(bitmap), (Words{62, 0, 54, 40, 1, 2, 24 << 16 | 1, 0, 8,
                                    2835, 3780, 0, 0, 0x445566, 0x112233}));
}

TEST(Canonical, AlphaIsThirtyTwoBitsUnderAV5Header) {
  Words expected = {142,    0,    138,        124,       1, 1, 32 << 16 | 1,
                    3,      4,    0,          0,         0, 0, 0xFF0000,
                    0xFF00, 0xFF, 0xFF000000, 0x73524742};
  expected.resize(expected.size() + 12);
  expected.insert(expected.end(), {4, 0, 0, 0, 0x88112233});
  EXPECT_EQ(
      WordsOf(
          {{56, 16, kBitfields, {0xF00, 0xF0, 0xF, 0xF000}}, 1, 1, {0x8123}}),
      expected);
}

TEST(Canonical, IndexedHasAFullPalette) {
  EXPECT_EQ(WordsOf(Using(1, {0xFF0000, 0x0000FF})),
            (Words{66, 0, 62, 40, 2, 1, 1 << 16 | 1, 0, 4, 0, 0, 2, 0, 0x0000FF,
                   0xFF0000, 0x80}));
}

TEST(Canonical, AlphaNeedsOnlyOnePixelBelow255) {
  Bitmap bitmap = MakeBitmap({124, 32, kBitfields, kMasks8888});
  for (uint64_t& sample : bitmap.samples) sample |= 0xFF000000;
  EXPECT_EQ(ExpectThat(bitmap, kExact).Shows(bitmap).report().output,
            (OutputInfo{474, 24}));
  for (const uint32_t y : {0U, 6U}) {
    Bitmap nearly = bitmap;
    nearly.at(18, y) = 0xFE123456;
    EXPECT_EQ(ExpectThat(nearly, kExact).Shows(nearly).report().output,
              (OutputInfo{670, 32}));
  }
}

TEST(CanonicalPalette, IsTheDistinctUsedColoursInOrderThenZeros) {
  Bitmap bitmap = Using(4, {0x010000, 0x0000FF, 0x00FF00, 0x0000FF});
  bitmap.palette.push_back(Rgb(0x000001));
  EXPECT_EQ(PaletteOf(bitmap, 5), (Words{0x0000FF, 0x00FF00, 0x010000, 0, 0}));
}

TEST(CanonicalPalette, IsTheGreyRampIfEveryUsedColourLiesOnIt) {
  EXPECT_EQ(PaletteOf(Using(1, {0xFFFFFF}), 2), (Words{0, 0xFFFFFF}));
  EXPECT_EQ(PaletteOf(Using(2, {0xAAAAAA, 0x555555}), 3),
            (Words{0, 0x111111, 0x222222}));
  EXPECT_EQ(PaletteOf(Using(8, {0xFEFEFE, 0x090909}), 3),
            (Words{0, 0x010101, 0x020202}));

  Bitmap unused_colour = Using(4, {0x333333});
  unused_colour.palette.push_back(Rgb(0xFF0000));
  EXPECT_EQ(PaletteOf(unused_colour, 2), (Words{0, 0x111111}));
}

TEST(CanonicalPalette, IsSortedIfOneMissesIt) {
  EXPECT_EQ(PaletteOf(Using(1, {0xFEFEFE, 0}), 2), (Words{0, 0xFEFEFE}));
  EXPECT_EQ(PaletteOf(Using(4, {0x333333, 0x101010}), 3),
            (Words{0x101010, 0x333333, 0}));
  EXPECT_EQ(PaletteOf(Using(8, {0x050505, 0x040405}), 3),
            (Words{0x040405, 0x050505, 0}));
}

TEST(CanonicalPalette, DoesNotDependOnTheOrderOfTheInputs) {
  for (const uint32_t bits : {1U, 2U, 4U, 8U}) {
    for (const bool grey : {false, true}) {
      Bitmap bitmap = MakeBitmap({40, bits}, 67, 9);
      if (grey) bitmap.palette = GreyRamp(bits);
      Bitmap reversed = bitmap;
      std::reverse(reversed.palette.begin(), reversed.palette.end());
      for (uint64_t& index : reversed.samples) {
        index ^= bitmap.palette.size() - 1;
      }
      ExpectThat(reversed).Is(kValid).Shows(bitmap);
    }
  }
}

TEST(CanonicalFlag, IsClearedByAnyChangedBit) {
  for (const Form& form :
       {Form{40, 1}, Form{40, 4}, Form{40, 8}, Form{}, Form{40, 32},
        Form{124, 32, kBitfields, kMasks8888}}) {
    Bytes bytes = DefusedFile(Shown(MakeBitmap(form, 3, 2)));
    ASSERT_TRUE(Sanitized(bytes).report.canonical);
    for (size_t bit = 0; bit < 8 * bytes.size(); ++bit) {
      bytes[bit / 8] ^= static_cast<uint8_t>(1 << bit % 8);
      const Sanitized result(bytes);
      EXPECT_EQ(result.report.canonical, result.output == bytes)
          << NameOf(form) << " bit " << bit;
      bytes[bit / 8] ^= static_cast<uint8_t>(1 << bit % 8);
    }
  }
}

TEST(Direct, GivesEqualPicturesEqualBytesWhateverTheirDepth) {
  Bitmap bitmap = MakeBitmap({40, 1});
  Picture picture = Shown(bitmap);
  picture.index_bits = 0;
  for (const Form& form : {Form{40, 1}, Form{40, 2}, Form{40, 4, kRle4},
                           Form{12, 8}, Form{64, 1, kHuffman}}) {
    bitmap.form = form;
    EXPECT_TRUE(SameBytes(ExpectThat(bitmap, {.direct = true}).output(),
                          DefusedFile(picture)))
        << NameOf(form);
  }
}

// Counts the channels that differ, which may only be by a colour's lowest bit.
size_t CountFlips(const Bytes& scrubbed, const Bytes& original) {
  EXPECT_EQ(scrubbed.size(), original.size());
  size_t flips = 0;
  for (size_t i = 0; i < std::min(scrubbed.size(), original.size()); ++i) {
    const bool is_colour = i % 4 != 3 && original[i | 3] != 0;
    const bool may_flip = is_colour || IsAlwaysBanned(original[i]);
    EXPECT_LE(scrubbed[i] ^ original[i], may_flip ? 1 : 0) << "byte " << i;
    if (is_colour && scrubbed[i] != original[i]) ++flips;
  }
  return flips;
}

TEST(Scrub, DrawsTheLowestBitOfEachVisibleColourAtRandom) {
  for (const Form& form :
       {Form{}, Form{40, 4}, Form{124, 32, kBitfields, kMasks8888}}) {
    SCOPED_TRACE(NameOf(form));
    const Bitmap bitmap = MakeBitmap(form, 51, 40);
    const Picture picture = Shown(bitmap);
    const auto visible =
        3 * std::count_if(picture.pixels.begin(), picture.pixels.end(),
                          [](Colour colour) { return colour.alpha != 0; });
    ExpectThat first(bitmap, {.scrub = true});
    first.Is(kValid);
    EXPECT_GE(first.report().output.value().bits_per_pixel, 24U);
    EXPECT_NE(first.output(), ExpectThat(bitmap, {.scrub = true}).output());

    const Bytes written = Decode(MemorySource(first.output())).value().rgba;
    for (const Bytes& rgba : {written, first.rgba()}) {
      // The margin is over ten standard deviations.
      EXPECT_NEAR(static_cast<double>(CountFlips(rgba, ToRgba(picture))) /
                      static_cast<double>(visible),
                  0.5, 0.1);
    }
  }
}

TEST(Scrub, RepeatsNoRow) {
  Bitmap flat = {{}, 64, 64};
  flat.samples.resize(size_t{64} * 64);
  const Bytes output =
      Sanitized(Build(flat).bytes, {.scrub = true, .band_size = 1}).output;
  std::set<Bytes> rows;
  for (size_t at = 54; at < output.size(); at += 192) {
    rows.emplace(&output[at], &output[at] + 192);
  }
  EXPECT_EQ(rows.size(), 64U);
}

TEST(Scrub, DefusesAnIcon) {
  // Nearly every draw spells this somewhere.
  File icon = BuildIco({MakeIconMember(32, 32, 32)});
  for (size_t at = 0; at < 4096; at += 8) {
    std::ranges::copy(ToBytes("<html>  "), &icon.bytes[62 + at]);
  }
  const ExpectThat result(icon, {.ico = true, .defuse = false, .scrub = true});
  EXPECT_TRUE(IsDefused(std::span(result.output()).subspan(62)));
}

TEST(CanonicalFlag, IsClearedByASecondIndexForBlackOrAnIconsTrailer) {
  Bytes bytes = CanonicalFile(Shown(Using(4, {0, 0xFF, 0})));
  bytes.at(119) = 0xF0;
  EXPECT_FALSE(ExpectThat(File{bytes}).report().canonical);
  bytes = CanonicalIco({Shown(MakeIconMember(32, 4, 4))});
  bytes.push_back(1);
  EXPECT_FALSE(ExpectThat(File{bytes}, {.ico = true}).report().canonical);
}

TEST(CanonicalFlag, IsClearedByScrubbingOrByDirtyPadding) {
  Bytes bytes = Sanitized(Build(MakeBitmap()).bytes).output;
  FakeSink pipe(/*can_discard=*/false);
  EXPECT_FALSE(Sanitize(MemorySource(bytes), pipe, {.scrub = true})->canonical);
  bytes.back() = 1;
  EXPECT_FALSE(ExpectThat(File{bytes}).report().canonical);
}

TEST(Canonical, AlphaOfAllZerosIsIgnoredEvenAfterABlackRow) {
  const Bitmap bitmap = {
      {124, 32, kBitfields, kMasks8888}, 1, 2, {0x123456, 0}};
  EXPECT_EQ(ExpectThat(bitmap).Shows(bitmap).report().output,
            (OutputInfo{62, 24}));
}

TEST(Canonical, BlamesTheFirstRowWithAColourUnderTransparency) {
  const Bitmap bitmap = {
      {124, 32, kBitfields, kMasks8888}, 1, 3, {1, 1, 0xFF000000}};
  const auto expect_blamed = [](const ExpectThat& result, uint64_t offset) {
    const Diagnostic* found = result.report().Find(kColourUnderTransparency);
    ASSERT_NE(found, nullptr);
    EXPECT_EQ(found->offset, offset);
  };
  expect_blamed(ExpectThat(bitmap), 138 + 4);
  IconMember member = MakeIconMember(32, 1, 3);
  member.colour.samples = bitmap.samples;
  expect_blamed(ExpectThat(BuildIco({member}), {.ico = true}), 62 + 4);
}

TEST(CanonicalPalette, HasOnlyTheUsedColoursOfAConvertedGreyRamp) {
  class DropBlue final : public ColourTransform, public ProfileConverter {
    void Apply(absl::Span<uint8_t> bgr) override { bgr[0] = 0; }
    absl::StatusOr<std::unique_ptr<ColourTransform>> Open(
        absl::Span<const uint8_t> /*profile*/) const override {
      return std::make_unique<DropBlue>();
    }
  } converter;
  Bitmap bitmap = {{124, 4}, 1, 1, {3}, GreyRamp(4)};
  bitmap.profile = RgbProfile();
  ExpectThat(bitmap, {.profile_converter = &converter})
      .Shows(Using(4, {0x333300}));
}

}  // namespace
}  // namespace bmpsan::test

// Channels of every width, and when a picture has alpha.

#include <cstdint>
#include <vector>

#include "gtest/gtest.h"
#include "support/expect.h"

namespace bmpsan::test {
namespace {

Bitmap WithSamples(const Form& form, const std::vector<uint64_t>& samples) {
  return {form, static_cast<uint32_t>(samples.size()), 1, samples};
}

constexpr Form kBgra = {124, 32, kBitfields, kMasks8888};

TEST(Channels, AreRoundedToNearest) {
  // Shifting would give 24 and 248, and repeating the top bits 24 and 255.
  EXPECT_EQ(ExpectThat(WithSamples({40, 16}, {3 << 10 | 31 << 5 | 16})).rgba(),
            (Bytes{25, 255, 132, 255}));
}

// All the values of a narrow channel; of a wide one, those beside each step.
std::vector<uint64_t> TellingValues(uint32_t width) {
  const uint64_t most = (uint64_t{1} << width) - 1;
  std::vector<uint64_t> values = {0, most};
  for (uint64_t step = 0; step < 255; ++step) {
    const uint64_t below = (2 * step + 1) * most / 510;
    values.push_back(below);
    values.push_back(below + 1);
  }
  return values;
}

TEST(Channels, OfEveryWidthAtEitherEndOfThePixel) {
  for (const uint32_t bits : {16U, 32U}) {
    for (uint32_t width = 1; width <= bits; ++width) {
      for (uint32_t Masks::*channel :
           {&Masks::red, &Masks::green, &Masks::blue, &Masks::alpha}) {
        for (const uint32_t shift : {0U, bits - width}) {
          Form form = {56, bits, kBitfields};
          form.masks.*channel =
              static_cast<uint32_t>(((uint64_t{1} << width) - 1) << shift);
          if (channel == &Masks::alpha) {
            if (width == bits) continue;
            form.masks.red = shift == 0 ? 1U << width : 1U;
          }
          Bitmap bitmap = WithSamples(form, TellingValues(width));
          for (uint64_t& sample : bitmap.samples) sample <<= shift;
          EXPECT_TRUE(SameBytes(Sanitized(Build(bitmap).bytes, kExact).output,
                                CanonicalFile(Shown(bitmap))))
              << NameOf(form) << " shifted by " << shift;
        }
      }
    }
  }
}

TEST(Channels, InAnyOrder) {
  Random random(1);
  for (uint32_t round = 0; round < 200; ++round) {
    const uint32_t bits = random.OneIn(2) ? 16 : 32;
    const Form form = {56, bits, kBitfields,
                       RandomMasks(bits, random.OneIn(2), random)};
    SCOPED_TRACE(NameOf(form));
    const Bitmap bitmap = MakeBitmap(form, 37, 2, round);
    ExpectThat(bitmap).Is(kValid).Shows(bitmap);
  }
}

TEST(Channels, ThatAreNearlyTheUsualOnes) {
  for (const Masks& masks :
       {Masks{0xFF000000, 0xFF00, 0xFF}, Masks{0xFF0000, 0xFF000000, 0xFF},
        Masks{0xFF0000, 0xFF00, 0xFF000000},
        Masks{0xFF, 0xFF00, 0xFF0000, 0xFF000000},
        Masks{0xFF0000, 0xFF00, 0xFF, 0x0F000000}}) {
    const Bitmap bitmap = MakeBitmap({56, 32, kBitfields, masks});
    SCOPED_TRACE(NameOf(bitmap.form));
    ExpectThat(bitmap).Shows(bitmap);
  }
}

TEST(CutRow, KeepsItsWholePixelsAndIsFilledOpaquely) {
  const Bitmap direct = WithSamples(kBgra, {0x80112233, 0xFF000000});
  const File file = Build(WithSamples(kBgra, {0x80112233, 0x80445566}));
  ExpectThat(file.Truncate(file.bytes.size() - 1), kSalvage)
      .Has(kSalvaged, kPixelsTruncated)
      .Shows(direct);

  Bitmap indexed = MakeBitmap({40, 4}, 8, 1);
  indexed.samples = {1, 2, 3, 4, 5, 6, 0, 0};
  const File nibbles = Build(indexed);
  ExpectThat(nibbles.Truncate(nibbles.bytes.size() - 1), kSalvage)
      .Has(kSalvaged, kPixelsTruncated)
      .Shows(indexed);
}

TEST(Channels, OfEverySixteenBitPixel) {
  for (const Masks& masks :
       {kMasks555, kMasks565, Masks{0x0F00, 0xF0, 0x0F, 0xF000}}) {
    Bitmap bitmap = {{56, 16, kBitfields, masks}, 256, 256};
    for (uint64_t value = 0; value < 65536; ++value) {
      bitmap.samples.push_back(value);
    }
    ExpectThat(bitmap).Shows(bitmap);
  }
}

TEST(SixtyFourBits, IsLinearLight) {
  const Bitmap bitmap =
      WithSamples({40, 64}, {0x1000'1000'2000'0001, 0x7FFF'8000'FFFF'2001});
  EXPECT_EQ(ExpectThat(bitmap).rgba(),
            (Bytes{188, 255, 0, 128, 0, 0, 255, 255}));
}

TEST(SixtyFourBits, EveryValueFollowsTheFormula) {
  Bitmap colours = {{40, 64}, 256, 256};
  Bitmap alphas = colours;
  for (uint64_t value = 0; value < 65536; ++value) {
    colours.samples.push_back(uint64_t{8192} << 48 | value << 32 |
                              (value ^ 0x1555) << 16 | (value ^ 0xFFFF));
    alphas.samples.push_back(value << 48 | 0x2000);
  }
  ExpectThat(colours).Is(kValid).Shows(colours);
  ExpectThat(alphas).Is(kValid, {kColourUnderTransparency}).Shows(alphas);
}

TEST(SpareBits, AreNotedAndDropped) {
  for (const Form& form : {Form{40, 16}, Form{52, 32, kBitfields, kMasks888},
                           Form{40, 32, kBitfields, kMasks565}}) {
    SCOPED_TRACE(NameOf(form));
    Bitmap bitmap = MakeBitmap(form);
    const uint64_t top_bit = uint64_t{1} << (form.bits - 1);
    bitmap.at(18, 0) |= top_bit;
    bitmap.at(3, 4) |= top_bit;
    bitmap.at(4, 4) |= top_bit;
    ExpectThat(bitmap)
        .Is(kValid, {kSpareBitsSet})
        .Times(2)
        .Shows(MakeBitmap(form));
  }
}

TEST(SpareAlpha, DeclaresTheFourthByteAsAlpha) {
  const Bitmap bitmap = WithSamples({40, 32}, {0x80112233, 0xFF445566, 0});
  ExpectThat(bitmap).Is(kValid).Shows(bitmap);
  ExpectThat(bitmap, {.spare_alpha = true})
      .Is(kValid)
      .Shows(WithSamples(kBgra, bitmap.samples));
}

TEST(SpareAlpha, LeavesOtherFormsAlone) {
  for (const Form& form : {Form{40, 16}, Form{40, 32, kBitfields, kMasks888}}) {
    const Bitmap bitmap = WithSamples(form, {0x80118233, 0x00445566});
    ExpectThat(bitmap, {.spare_alpha = true})
        .Is(kValid, {kSpareBitsSet})
        .Mentions("outside every mask")
        .Shows(bitmap);
  }
}

TEST(Alpha, WithoutBitfieldsNeedsTheUsualMaskInAWindowsHeader) {
  const auto declares_alpha = [](const Form& form) {
    return ExpectThat(WithSamples(form, {0x80112233})).output().at(14) == 124;
  };
  EXPECT_TRUE(declares_alpha({56, 32, kNone, kMasks8888}));
  EXPECT_FALSE(declares_alpha({52, 32, kNone, kMasks8888}));
  EXPECT_FALSE(declares_alpha({124, 32, kNone, kMasks888}));
  EXPECT_FALSE(declares_alpha({124, 32, kNone, {.alpha = 0xF0000000}}));

  // Under OS/2 the same four bytes are a halftoning parameter.
  const Bitmap os2 = WithSamples({64, 32}, {0x80112233});
  ExpectThat(Build(os2).Set("cSize2", 0xFF000000)).Shows(os2);
}

TEST(Alpha, ThatIsAllZeroUnderColourIsIgnored) {
  const Bitmap opaque = MakeBitmap();
  Bitmap bitmap = opaque;
  bitmap.form = kBgra;
  ExpectThat(bitmap).Is(kRepairable, {kAlphaAllZero}).Shows(opaque);
  bitmap.form = {40, 32};
  ExpectThat(bitmap, {.spare_alpha = true})
      .Is(kRepairable, {kAlphaAllZero})
      .Shows(opaque);
}

TEST(Alpha, StaysOpaqueIfAFileWhoseAlphaIsAllZeroIsCutShort) {
  for (const Form& form :
       {Form{124, 32, kBitfields, kMasks8888},
        Form{124, 16, kBitfields, {0x7C00, 0x03E0, 0x001F, 0x8000}}}) {
    const Bitmap blue = {form, 2, 2, {0x1F, 0x1F, 0x1F, 0x1F}};
    const File file = Build(blue);
    ExpectThat cut(file.Truncate(file.bytes.size() - form.bits / 4), kSalvage);
    cut.Has(kSalvaged, kAlphaAllZero);
    const uint8_t level = form.bits == 32 ? 0x1F : 0xFF;
    EXPECT_EQ(cut.rgba(), Bytes({0, 0, 0, 255, 0, 0, 0, 255,  //
                                 0, 0, level, 255, 0, 0, level, 255}));
  }
}

TEST(Alpha, OfAFileThatIsCutShortIsJudgedByItsWholePixelsAlone) {
  struct Case {
    Bytes rows;  // Each has three pixels of 1-5-5-5, and two bytes of padding.
    uint8_t first_alpha;
  };
  const Case cases[] = {{{1, 0}, 255},
                        {{1, 0, 0, 0, 0, 0, 0xFF, 0xFF}, 255},
                        {{1, 0, 0, 0x80}, 0},
                        {{0, 0, 1}, 0}};
  for (const auto& [rows, first_alpha] : cases) {
    const Bitmap cut = {
        .form = {124, 16, kBitfields, {0x7C00, 0x03E0, 0x001F, 0x8000}},
        .width = 3,
        .height = 2,
        .data = rows};
    const Bytes rgba = ExpectThat(cut, kSalvage).rgba();
    EXPECT_EQ(rgba.at(3), 255) << rows.size();  // It is filled in.
    EXPECT_EQ(rgba.at(12 + 3), first_alpha) << rows.size();
  }
}

TEST(Alpha, CountsIfAnyOnePixelHasIt) {
  for (const uint32_t y : {0U, 3U, 6U}) {
    Bitmap bitmap = MakeBitmap();
    bitmap.form = kBgra;
    bitmap.at(18, y) |= 0x01000000;
    ExpectThat(bitmap)
        .Is(kValid, {kColourUnderTransparency})
        .Times(7)
        .Shows(bitmap);
  }
}

TEST(Alpha, ThatIsAllZeroOverBlackIsTransparent) {
  ExpectThat(WithSamples(kBgra, {0, 0}))
      .Is(kValid)
      .Shows(Picture{2, 1, {kTransparent, kTransparent}});
}

TEST(Alpha, IsJudgedAtEightBits) {
  // 1 of 1023 rounds to 0, and 1022 of 1023 to 255.
  const Form form = {56, 32, kBitfields, {0x7C00, 0x03E0, 0x001F, 0xFFC00000}};
  ExpectThat(WithSamples(form, {1U << 22 | 0x7FFF}))
      .Is(kRepairable, {kAlphaAllZero})
      .Shows(Picture{1, 1, {kWhite}});
  ExpectThat(WithSamples(form, {1022U << 22 | 0x7FFF}))
      .Is(kValid)
      .Shows(Picture{1, 1, {kWhite}});
}

TEST(Alpha, OfZeroHidesNoColour) {
  ExpectThat(WithSamples(kBgra, {0x00ABCDEF, 0xFFFFFFFF}))
      .Is(kValid, {kColourUnderTransparency})
      .Shows(Picture{2, 1, {kTransparent, kWhite}});
}

}  // namespace
}  // namespace bmpsan::test

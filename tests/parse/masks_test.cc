#include <cstdint>

#include "gtest/gtest.h"
#include "support/expect.h"
#include "support/windows_icon.h"

namespace bmpsan::test {
namespace {

Bitmap Masked(uint32_t bits, const Masks& masks, uint32_t header_size = 56) {
  return MakeBitmap({header_size, bits, kBitfields, masks});
}

TEST(MaskFields, MustBeContiguous) {
  const File file = Build(Masked(32, kMasks8888));
  for (const char* field :
       {"bV5RedMask", "bV5GreenMask", "bV5BlueMask", "bV5AlphaMask"}) {
    const auto holed = static_cast<int64_t>(file.Get(field) & 0xEFEFEFEF);
    ExpectThat(file.Set(field, holed), kSalvage)
        .Is(kRejected, {kMaskNotContiguous})
        .Blames(field, holed);
  }
}

TEST(MaskFields, MustNotOverlap) {
  for (const Masks& masks :
       {Masks{0xFF8000, 0xFF00, 0xFF}, Masks{0xFF, 0xFF00, 0x80},
        Masks{0xFF0000, 0xFF00, 0xFF, 0x01}}) {
    ExpectThat(Masked(32, masks), kSalvage).Is(kRejected, {kMasksOverlap});
  }
}

TEST(MaskFields, MustLieInsideThePixel) {
  const File file = Build(Masked(16, kMasks565, 40));
  ExpectThat(file.Set("bV5RedMask", 0x1F800), kSalvage)
      .Is(kRejected, {kMaskTooWide})
      .At(54, 4);
  ExpectThat(Build(Masked(16, kMasks555)).Set("bV5AlphaMask", 0x18000))
      .Is(kRejected, {kMaskTooWide});
}

TEST(MaskFields, GiveAZeroChannelWhenEmpty) {
  const Bitmap bitmap = Masked(16, {0xF800, 0, 0x001F});
  ExpectThat(bitmap)
      .Is(kRepairable, {kMaskEmpty})
      .Blames("bV5GreenMask")
      .Shows(bitmap);
}

TEST(MaskFields, GiveTheDefaultsWhenAllThreeAreEmpty) {
  for (const uint32_t bits : {16U, 32U}) {
    ExpectThat(Masked(bits, {}, 40))
        .Is(kRepairable, {kMaskEmpty})
        .Shows(MakeBitmap({40, bits}));
  }
}

TEST(MaskFields, AtTwentyFourBitsMustBeTheStandardOnes) {
  for (const uint32_t header_size : {40U, 124U}) {
    ExpectThat(Masked(24, kMasks888, header_size))
        .Is(kRepairable, {kMasksOn24Bit})
        .Shows(MakeBitmap());
    for (const Masks& masks :
         {Masks{0xFF, 0xFF00, 0xFF0000}, Masks{0x7F0000, 0xFF00, 0xFF},
          Masks{0xFF0000, 0x7F00, 0xFF}, Masks{0xFF0000, 0xFF00, 0x7F}}) {
      ExpectThat(Masked(24, masks, header_size), kSalvage)
          .Has(kRejected, kCompressionDepthMismatch);
    }
  }
}

TEST(MaskFields, HaveNoEffectWithoutBitfields) {
  const Bitmap bitmap = MakeBitmap({124, 16, kNone, kMasks565});
  ExpectThat(bitmap)
      .Is(kValid, {kHeaderFieldIgnored})
      .Shows(MakeBitmap({40, 16}));
}

TEST(MaskFields, NameNoFourthByteInAShorterPixel) {
  for (const uint32_t bits : {16U, 24U}) {
    const Bitmap bitmap = MakeBitmap({124, bits});
    ExpectThat(Build(bitmap).Set("bV5AlphaMask", 0xFF000000))
        .Is(kValid, {kHeaderFieldIgnored})
        .Blames("bV5AlphaMask")
        .Shows(bitmap);
  }
}

TEST(MaskFields, OfAnIconGetAlphaOnlyFromASpareFourthByte) {
  for (const Bitmap& bitmap :
       {MakeBitmap({40, 16}), Masked(32, {0x7C00, 0x03E0, 0x001F, 0x8000}),
        Masked(32, {0xFF000000, 0xFF0000, 0xFF00})}) {
    SCOPED_TRACE(NameOf(bitmap.form));
    IconMember member = {bitmap};
    member.mask.resize(bitmap.samples.size());
    ExpectThat expect(BuildIco({member}), {.ico = true});
    expect.Is(kValid);
    EXPECT_TRUE(SameBytes(expect.rgba(), ToRgba(Shown(bitmap))));
  }
}

TEST(MaskFields, OfASixteenBitIconHaveNoAlphaToBeAllZero) {
  const IconMember member = {MakeBitmap({40, 16})};
  const File file = BuildIco({member});
  ExpectThat(file, {.ico = true}).Is(kRepairable, {kIconMaskShort});
  // Nor do the pixels that salvage fills in make the others transparent.
  ExpectThat cut(file.Truncate(file.bytes.size() - 8),
                 {.salvage = true, .ico = true});
  EXPECT_EQ(cut.rgba().at(size_t{19} * 7 * 4 - 1), 0xFF);
}

}  // namespace
}  // namespace bmpsan::test

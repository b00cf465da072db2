// OS/2 icons and pointers.

#include <cstddef>
#include <cstdint>
#include <utility>

#include "gtest/gtest.h"
#include "support/expect.h"

namespace bmpsan::test {
namespace {

TEST(Icons, AreReadUnderBothHeaders) {
  for (const Container container :
       {Container::kIcon, Container::kPointer, Container::kColourIcon,
        Container::kColourPointer}) {
    for (const Form& form :
         {Form{12, 1}, Form{12, 4}, Form{12, 24}, Form{64, 8},
          Form{64, 4, kRle4}, Form{64, 24, kRle24}}) {
      SCOPED_TRACE(testing::Message()
                   << Name(container) << " " << NameOf(form));
      const Icon icon = MakeIcon(container, form);
      ExpectThat expect(Build(icon));
      expect.Shows(Shown(icon));
      EXPECT_EQ(expect.report().verdict, kValid);
      const ImageInfo image = {container,
                               form.header_size,
                               19,
                               7,
                               icon.colour ? form.bits : 1,
                               icon.colour ? form.compression : kNone};
      EXPECT_EQ(expect.report().image, image);
    }
  }
}

TEST(Icons, TakeBlackAndWhiteFromXorWhateverThePalette) {
  Icon icon = MakeIcon(Container::kPointer, {12}, 3, 1);
  icon.mask.samples = {0, 0, 1, /*XOR*/ 0, 1, 0};
  icon.mask.palette = {Rgb(0xFF0000), Rgb(0x00FF00)};
  ExpectThat(Build(icon))
      .Lacks(kIconInversionDropped)
      .Shows(Picture{3, 1, {kBlack, kWhite, kTransparent}});
}

TEST(Icons, CannotInvertTheScreen) {
  for (const Container container : {Container::kIcon, Container::kColourIcon}) {
    Icon icon = MakeIcon(container);
    ExpectThat(Build(icon)).Lacks(kIconInversionDropped);
    icon.and_bit(18, 3) = 1;
    icon.xor_bit(18, 3) = 1;
    ExpectThat(Build(icon))
        .Has(kValid, kIconInversionDropped)
        .Times(1)
        .Shows(Shown(icon));
  }
}

TEST(Icons, StayIndexedWhenOpaque) {
  for (const auto& [container, bits] :
       {std::pair{Container::kIcon, 1U},
        std::pair{Container::kColourIcon, 4U}}) {
    Icon icon = MakeIcon(container);
    for (uint32_t i = 0; i < 19 * 7; ++i) icon.and_bit(i % 19, i / 19) = 0;
    ExpectThat(Build(icon)).Shows(Shown(icon));
    ExpectThat expect(Build(icon), kExact);
    expect.Shows(Shown(icon));
    EXPECT_EQ(expect.report().output.value().bits_per_pixel, bits);
  }
}

TEST(Icons, MayBeWhollyTransparent) {
  Icon icon = MakeIcon(Container::kColourIcon, {12, 24}, 2, 1);
  icon.mask.samples = {1, 1, /*XOR*/ 0, 0};
  ExpectThat(Build(icon))
      .Lacks(kAlphaAllZero)
      .Shows(Picture{2, 1, {kTransparent, kTransparent}});
}

TEST(Icons, MayHaveAHotspot) {
  const Icon icon = MakeIcon(Container::kPointer);
  ExpectThat(Build(icon).Set("bfReserved1", 9).Set("bfReserved2", 3))
      .Lacks(kReservedNotZero)
      .Lacks(kHeaderFieldIgnored)
      .Shows(Shown(icon));
}

TEST(Icons, NeedAMaskOfOneBitAndTwiceTheHeight) {
  const std::pair<Container, Bitmap> faults[] = {
      {Container::kIcon, MakeBitmap({12, 4}, 19, 14)},
      {Container::kIcon, MakeBitmap({12, 1}, 19, 13)},
      {Container::kIcon, MakeBitmap({12, 1}, 19, 1)},
      {Container::kColourIcon, MakeBitmap({12, 4}, 19, 14)},
      {Container::kColourIcon, MakeBitmap({12, 1}, 18, 14)},
      {Container::kColourIcon, MakeBitmap({12, 1}, 20, 14)},
      {Container::kColourIcon, MakeBitmap({12, 1}, 19, 12)},
      {Container::kColourIcon, MakeBitmap({12, 1}, 19, 15)},
      {Container::kColourIcon, MakeBitmap({12, 1}, 19, 16)},
  };
  for (const auto& [container, mask] : faults) {
    Icon icon = MakeIcon(container);
    icon.mask = mask;
    ExpectThat expect(Build(icon), kSalvage);
    expect.Has(kRejected, kIconMaskInvalid);
    EXPECT_FALSE(expect.report().image.has_value());
  }
  ExpectThat(Build(MakeIcon(Container::kIcon, {40})).Set("biCompression", 5))
      .Has(kRejected, kIconMaskInvalid);
}

TEST(Icons, HaveNoPictureIfAHeaderIsBrokenOrCutShort) {
  const File file = Build(MakeIcon(Container::kColourIcon, {40, 4}));
  for (const size_t header : {0U, 1U}) {
    ExpectThat(file.Set("biBitCount", 7, header))
        .Has(kRejected, kBitDepthInvalid)
        .Lacks(kIconMaskInvalid);
  }
  ExpectThat(Build(MakeIcon(Container::kIcon, {40, 1})).Truncate(58))
      .Has(kRejected, kHeaderTruncated);
}

TEST(Icons, AreTruncatedWhereverTheirPixelsAreCut) {
  for (const Container container : {Container::kIcon, Container::kColourIcon}) {
    const File file = Build(MakeIcon(container, {12, 4}, 32, 2));
    for (size_t size = file.Find(Part::kPixels).offset;
         size < file.bytes.size(); ++size) {
      EXPECT_EQ(ExpectThat(file.Truncate(size)).report().verdict, kRejected)
          << size;
      EXPECT_EQ(ExpectThat(file.Truncate(size), kSalvage).report().verdict,
                kSalvaged)
          << size;
    }
  }
}

TEST(Icons, NeedAColourBitmapOfTheirOwnType) {
  const File file = Build(MakeIcon(Container::kColourIcon));
  const size_t type = file.Find("bfType", 1).offset;
  ExpectThat(file.Put(type, ToBytes("BM")))
      .Has(kRejected, kIconMaskInvalid)
      .At(type, 2);
}

TEST(Icons, AreNotTriedWithOtherRowLengths) {
  Icon icon = MakeIcon(Container::kColourIcon, {40, 24});
  icon.colour.value().stride = 57;
  ExpectThat(Build(icon))
      .Has(kRejected, kPixelsTruncated)
      .Lacks(kRowsNotPadded);
}

TEST(Icons, ReportColourUnderTheirOwnAlpha) {
  Icon icon = MakeIcon(Container::kColourIcon, {40, 24}, 3, 1);
  icon.mask.samples = {1, 0, 0, /*XOR*/ 0, 0, 0};
  icon.colour = MakeBitmap({56, 32, kBitfields, kMasks8888}, 3, 1);
  icon.colour.value().samples = {0, 0x00123456, 0xFF123456};
  ExpectThat(Build(icon))
      .Has(kValid, kColourUnderTransparency)
      .Shows(Picture{3, 1, {kTransparent, kTransparent, Rgb(0x123456)}});
}

TEST(Icons, KeepTheirMaskWhereAlphaIsZeroThroughout) {
  Icon icon = MakeIcon(Container::kColourIcon, {40, 24}, 3, 1);
  icon.mask.samples = {1, 0, 0, /*XOR*/ 0, 0, 0};
  icon.colour = MakeBitmap({56, 32, kBitfields, kMasks8888}, 3, 1);
  icon.colour.value().samples = {0, 0, 0x123456};
  const File file = Build(icon);
  ExpectThat(file)
      .Has(kRepairable, kAlphaAllZero)
      .At(file.Find(Part::kPixels, 1).offset, 12)
      .Shows(Picture{3, 1, {kTransparent, kBlack, Rgb(0x123456)}});

  // If no colour would be hidden, the alpha is meant.
  icon.colour.value().samples = {0, 0, 0};
  ExpectThat(Build(icon))
      .Lacks(kAlphaAllZero)
      .Shows(Picture{3, 1, {kTransparent, kTransparent, kTransparent}});
}

TEST(Icons, MeanTheirAlphaEvenIfTheMaskHidesAllThatIsSet) {
  Icon icon = MakeIcon(Container::kColourIcon, {40, 24}, 2, 1);
  icon.mask.samples = {1, 0, /*XOR*/ 0, 0};
  icon.colour = MakeBitmap({56, 32, kBitfields, kMasks8888}, 2, 1);
  icon.colour.value().samples = {0xFF000000, 0x00123456};
  ExpectThat(Build(icon))
      .Has(kValid, kColourUnderTransparency)
      .Shows(Picture{2, 1, {kTransparent, kTransparent}});
}

}  // namespace
}  // namespace bmpsan::test

// The file header and the info header, field by field.

#include <cstddef>
#include <cstdint>
#include <limits>
#include <string_view>
#include <utility>
#include <vector>

#include "gtest/gtest.h"
#include "support/expect.h"

namespace bmpsan::test {
namespace {

constexpr int64_t kInt32Min = std::numeric_limits<int32_t>::min();

TEST(Signature, NeedsTwoKnownBytes) {
  const File file = Build(MakeBitmap());
  ExpectThat(file.Truncate(0), kSalvage).Is(kRejected, {kNotBmp}).At(0, 0);
  ExpectThat(file.Truncate(1), kSalvage).Is(kRejected, {kNotBmp}).At(0, 1);
  for (const char* signature : {"bm", "MB", "BN", "\x1B["}) {
    ExpectThat(file.Put(0, ToBytes(signature)), kSalvage)
        .Is(kRejected, {kNotBmp})
        .At(0);
  }
}

TEST(Signature, NamesWhatTheFileLooksLike) {
  using std::string_view_literals::operator""sv;
  const std::pair<std::string_view, const char*> kinds[] = {
      {"\x89PNG\r\n\x1A\n", "PNG"},
      {"\xFF\xD8\xFF\xE0", "JPEG"},
      {"GIF89a", "GIF"},
      {"RIFF\x10\0\0\0WEBPVP8 "sv, "WebP"},
      {"\0\0\1\0\1\0"sv, "ICO"},
  };
  for (const auto& [start, name] : kinds) {
    ExpectThat(Build(MakeBitmap()).Put(0, ToBytes(start)))
        .Is(kRejected, {kNotBmp})
        .Mentions(name);
  }
  ExpectThat(File{.bytes = BuildPackedDib(MakeBitmap()).bytes})
      .Is(kRejected, {kNotBmp})
      .Mentions("--dib");
}

TEST(Headers, AreTruncatedWhereverTheFileEndsBeforeThePixels) {
  for (const Form& form : {Form{12, 1}, Form{40, 2}, Form{64, 24},
                           Form{124, 24}, Form{40, 16, kBitfields, kMasks565},
                           Form{40, 32, kAlphaBitfields, kMasks8888}}) {
    const File file = Build(MakeBitmap(form));
    for (size_t size = 2; size < file.Get("bfOffBits"); ++size) {
      SCOPED_TRACE(testing::Message() << NameOf(form) << " cut to " << size);
      ExpectThat(file.Truncate(size), kSalvage)
          .Has(kRejected, kHeaderTruncated);
    }
  }
}

TEST(Headers, SayWhichOfThemIsCutShort) {
  ExpectThat(Build(MakeBitmap()).Truncate(10))
      .Is(kRejected, {kHeaderTruncated})
      .Mentions("10 of the 14 bytes of the file header");
}

TEST(Headers, HaveOneOfTheKnownSizes) {
  for (uint32_t size = 12; size <= 256; ++size) {
    SCOPED_TRACE(size);
    const Bitmap bitmap = MakeBitmap({size, 4});
    const bool known = size == 12 || (size >= 16 && size <= 64) ||
                       size == 108 || size == 124 || size == 240;
    if (known) {
      ExpectThat(bitmap).Is(kValid).Shows(bitmap);
    } else {
      ExpectThat(bitmap, kSalvage)
          .Is(kRejected, {kHeaderSizeUnknown})
          .Blames("biSize", size);
    }
  }
  for (const int64_t size : {0LL, 4LL, 11LL, 0x10028LL, 0xFFFFFFFFLL}) {
    ExpectThat(Build(MakeBitmap()).Set("biSize", size))
        .Is(kRejected, {kHeaderSizeUnknown})
        .Blames("biSize", size);
  }
  ExpectThat unexplained(Build(MakeBitmap()).Set("biSize", 13));
  unexplained.Is(kRejected, {kHeaderSizeUnknown});
  EXPECT_TRUE(unexplained.diagnostic().message.ends_with("124 and 240"));
}

TEST(FileSize, NeverDecidesWhatIsRead) {
  const Bitmap bitmap = MakeBitmap();
  for (const int64_t size :
       {0LL, 53LL, 55LL, 76LL, 473LL, 475LL, 0xFFFFFFFFLL}) {
    ExpectThat(Build(bitmap).Set("bfSize", size))
        .Is(kRepairable, {kFileSizeMismatch})
        .Blames("bfSize", size, 474)
        .Shows(bitmap);
  }
}

TEST(FileSize, MayCountTheHeadersAlone) {
  for (const uint32_t header_size : {12U, 40U, 64U, 124U}) {
    const Bitmap bitmap = MakeBitmap({header_size, 8});
    ExpectThat(Build(bitmap).Set("bfSize", 14 + header_size))
        .Is(kValid, {kFileSizeOs2Style})
        .Blames("bfSize", 14 + header_size)
        .Shows(bitmap);
  }
}

TEST(ReservedFields, AreZeroUnderWindowsAndAHotspotUnderOs2) {
  for (const char* field : {"bfReserved1", "bfReserved2"}) {
    const auto marked = [field](uint32_t header_size) {
      return Build(MakeBitmap({header_size})).Set(field, 7);
    };
    ExpectThat(marked(40))
        .Is(kRepairable, {kReservedNotZero})
        .Blames(field, 7, 0)
        .Shows(MakeBitmap());
    ExpectThat(marked(124)).Is(kRepairable, {kReservedNotZero});
    ExpectThat(marked(12))
        .Is(kValid, {kHeaderFieldIgnored})
        .Shows(MakeBitmap());
    ExpectThat(marked(64)).Is(kValid, {kHeaderFieldIgnored});
    // Under 40 bytes, an array or a compression that only OS/2 has tells.
    for (const File& file : {Build(std::vector<Member>{MakeBitmap()}),
                             Build(MakeBitmap({40, 1, kHuffman})),
                             Build(MakeBitmap({40, 24, kRle24}))}) {
      ExpectThat(file.Set(field, 7)).Has(kValid, kHeaderFieldIgnored);
    }
  }
}

TEST(Dimensions, MustDescribeAPicture) {
  const std::pair<const char*, int64_t> faults[] = {{"biWidth", 0},
                                                    {"biWidth", -1},
                                                    {"biWidth", kInt32Min},
                                                    {"biHeight", 0},
                                                    {"biHeight", kInt32Min}};
  for (const auto& [field, value] : faults) {
    ExpectThat expect(Build(MakeBitmap()).Set(field, value), kSalvage);
    expect.Is(kRejected, {kDimensionsInvalid}).Blames(field, value);
    EXPECT_FALSE(expect.report().image.has_value());
  }
  ExpectThat(Build(MakeBitmap({40, 8, kRle8})).Set("biHeight", 0))
      .Is(kRejected, {kDimensionsInvalid});
  const File core = Build(MakeBitmap({12}));
  ExpectThat(core.Set("biWidth", 0))
      .Is(kRejected, {kDimensionsInvalid})
      .At(18, 2);
  ExpectThat(core.Set("biHeight", 0))
      .Is(kRejected, {kDimensionsInvalid})
      .At(20, 2);
  ExpectThat(core.Set("biWidth", 0).Set("biHeight", 0))
      .Is(kRejected, {kDimensionsInvalid})
      .At(18)
      .Times(2);
}

TEST(Dimensions, AreUnsignedUnderACoreHeader) {
  for (const Bitmap& bitmap :
       {MakeBitmap({12, 1}, 65535, 1), MakeBitmap({12, 1}, 1, 32769)}) {
    ExpectThat(bitmap, {.band_size = 4096}).Is(kValid).Shows(bitmap);
  }
}

TEST(Dimensions, UseAllThirtyTwoBits) {
  const Bitmap bitmap = MakeBitmap({40, 1}, 65537, 1);
  ExpectThat(bitmap).Is(kValid).Shows(bitmap);
}

TEST(Planes, AreIgnored) {
  for (const int64_t planes : {0, 2, 257, 65535}) {
    ExpectThat(Build(MakeBitmap()).Set("biPlanes", planes))
        .Is(kRepairable, {kPlanesNotOne})
        .Blames("biPlanes", planes, 1)
        .Shows(MakeBitmap());
  }
}

TEST(Depth, IsOneOfEight) {
  for (const int64_t bits :
       {0, 3, 7, 9, 15, 23, 33, 48, 128, 256 + 24, 65535}) {
    ExpectThat(Build(MakeBitmap()).Set("biBitCount", bits), kSalvage)
        .Is(kRejected, {kBitDepthInvalid})
        .Blames("biBitCount", bits);
  }
  ExpectThat(Build(MakeBitmap()).Set("biCompression", 5).Set("biBitCount", 7))
      .Is(kRejected, {kBitDepthInvalid});
}

TEST(CompressionField, RefusesUnknownValuesAndCmyk) {
  for (const int64_t value :
       {7LL, 10LL, 11LL, 12LL, 13LL, 99LL, 256LL, 0xFFFFFFFFLL}) {
    ExpectThat(Build(MakeBitmap()).Set("biCompression", value), kSalvage)
        .Is(kRejected, {kCompressionUnsupported})
        .Blames("biCompression", value);
  }
}

TEST(CompressionField, MustSuitTheDepth) {
  const std::pair<uint32_t, int64_t> pairs[] = {
      {1, 1}, {2, 1},  {16, 1}, {24, 1}, {32, 1}, {64, 1}, {1, 2},
      {2, 2}, {24, 2}, {4, 3},  {8, 3},  {64, 3}, {8, 6}};
  for (const auto& [bits, compression] : pairs) {
    SCOPED_TRACE(testing::Message() << compression << " at " << bits);
    const File file = Build(MakeBitmap({124, bits, kNone, kMasks888}))
                          .Set("biCompression", compression);
    ExpectThat expect(file, kSalvage);
    expect.Has(kRejected, kCompressionDepthMismatch).Blames("biCompression");
    EXPECT_FALSE(expect.diagnostic().salvageable);
  }
}

TEST(CompressionField, YieldsToTheDepthWhenTheRleValuesAreSwapped) {
  for (const Form& form : {Form{40, 4, kRle4}, Form{40, 8, kRle8}}) {
    const Bitmap bitmap = MakeBitmap(form);
    const File file =
        Build(bitmap).Set("biCompression", form.bits == 4 ? 1 : 2);
    ExpectThat(file)
        .Is(kRejected, {kCompressionDepthMismatch})
        .Blames("biCompression");
    ExpectThat(file, kSalvage)
        .Is(kSalvaged, {kCompressionDepthMismatch})
        .Shows(bitmap);
  }
}

TEST(CompressionField, MeansOs2AtOneAndTwentyFourBitsUnderAnyHeader) {
  for (const uint32_t header_size : {20U, 40U, 64U, 124U}) {
    for (const Form& form :
         {Form{header_size, 1, kHuffman}, Form{header_size, 24, kRle24}}) {
      SCOPED_TRACE(NameOf(form));
      const Bitmap bitmap = MakeBitmap(form);
      ExpectThat(bitmap).Is(kValid).Shows(bitmap);
    }
  }
}

TEST(CompressionField, MeansOs2AtAnyDepthUnderAnOs2Header) {
  const File file = Build(MakeBitmap({64, 16}));
  for (const int64_t value : {3, 4}) {
    ExpectThat(file.Set("biCompression", value))
        .Is(kRejected, {kCompressionDepthMismatch});
  }
}

TEST(TopDown, IsAnErrorWithRleAndIsSalvagedFromTheTop) {
  for (Form form :
       {Form{40, 4, kRle4}, Form{40, 8, kRle8}, Form{64, 24, kRle24}}) {
    form.top_down = true;
    const Bitmap bitmap = MakeBitmap(form);
    ExpectThat(bitmap)
        .Is(kRejected, {kTopDownCompressed})
        .Blames("biHeight", -7);
    // With the smaller bands, the last one has fewer rows than the others.
    for (const size_t band_size : {Options().band_size, size_t{64}}) {
      ExpectThat(bitmap, {.salvage = true, .band_size = band_size})
          .Is(kSalvaged, {kTopDownCompressed})
          .Shows(bitmap);
    }
  }
  ExpectThat(MakeBitmap({64, 1, kHuffman, {}, true}))
      .Is(kRejected, {kTopDownCompressed});
}

TEST(Resolution, IsKeptOnlyIfBothValuesArePlausible) {
  struct Case {
    int32_t x;
    int32_t y;
    bool noted;
  };
  const Case cases[] = {{0, 0, false},        {1, 1, false},
                        {2835, 3780, false},  {1'000'000, 1'000'000, false},
                        {1'000'001, 1, true}, {1, 1'000'001, true},
                        {0, 2835, true},      {2835, 0, true},
                        {-2835, 2835, true},  {2835, -1, true}};
  for (const auto& [x, y, noted] : cases) {
    SCOPED_TRACE(testing::Message() << x << " by " << y);
    Bitmap bitmap = MakeBitmap();
    bitmap.x_resolution = x;
    bitmap.y_resolution = y;
    ExpectThat expect(bitmap);
    expect.Shows(bitmap);
    if (noted) {
      expect.Is(kValid, {kResolutionImplausible})
          .Blames(x < 1 || x > 1'000'000 ? "biXPelsPerMeter"
                                         : "biYPelsPerMeter");
    } else {
      expect.Is(kValid);
    }
  }
}

TEST(Resolution, BlamesTheOnlyValueThatAShortHeaderHas) {
  ExpectThat(Build(MakeBitmap({28})).Set("biXPelsPerMeter", 2835))
      .Is(kValid, {kResolutionImplausible})
      .Blames("biXPelsPerMeter", 2835);
}

TEST(IgnoredFields, AreNotedWhenNotZero) {
  const std::pair<uint32_t, const char*> fields[] = {
      {52, "bV5RedMask"},    {56, "bV5AlphaMask"},  {108, "bV5CSType"},
      {108, "bV5Endpoints"}, {108, "bV5GammaBlue"}, {124, "bV5ProfileData"},
      {124, "bV5Reserved"},  {64, "usUnits"},       {64, "usRendering"},
      {64, "ulIdentifier"}};
  for (const auto& [header_size, field] : fields) {
    SCOPED_TRACE(field);
    const File file = Build(MakeBitmap({header_size})).Set(field, 5);
    ExpectThat(file)
        .Is(kValid, {kHeaderFieldIgnored})
        .At(file.Find(field).offset)
        .Shows(MakeBitmap());
  }
}

TEST(IgnoredFields, DoNotIncludeTheTwoNamesForSrgb) {
  const File file = Build(MakeBitmap({108}));
  ExpectThat(file.Put(70, ToBytes("BGRs"))).Is(kValid);
  ExpectThat(file.Put(70, ToBytes(" niW"))).Is(kValid);
}

TEST(Parsing, GoesOnAfterAnErrorToShowEveryFault) {
  Bitmap bitmap = MakeBitmap({40, 8, kRle8, {}, true});
  bitmap.data =
      RleWriter(8).Repeat(19, 1).EndRow().Delta(0, 90).EndBitmap().bytes();
  ExpectThat(Build(bitmap).Set("bfSize", 1).Set("biPlanes", 3))
      .Is(kRejected, {kFileSizeMismatch, kTopDownCompressed, kPlanesNotOne,
                      kRleDeltaOverrun});
  ExpectThat(Build(MakeBitmap())
                 .Set("biWidth", 0)
                 .Set("biBitCount", 7)
                 .Set("biCompression", 99))
      .Is(kRejected,
          {kDimensionsInvalid, kBitDepthInvalid, kCompressionUnsupported});
}

TEST(Parsing, NamesTheThreeCmykForms) {
  for (const uint32_t value : {10U, 11U, 12U, 13U, 14U}) {
    ExpectThat(Build(MakeBitmap()).Set("biCompression", value))
        .Has(kRejected, kCompressionUnsupported)
        .Mentions(value == 10 || value == 14 ? "not defined" : "CMYK");
  }
}

TEST(Parsing, JudgesTheOffsetOfAFileWithNoPicture) {
  ExpectThat(Build(MakeBitmap()).Set("biWidth", 0).Set("bfOffBits", 1 << 20))
      .Has(kRejected, kPixelOffsetPastEnd);
  const File broken = Build(MakeBitmap()).Set("biBitCount", 7);
  ExpectThat(broken.Set("bfOffBits", 53))
      .Is(kRejected, {kBitDepthInvalid, kPixelOffsetInHeaders});
  ExpectThat(broken.Set("bfOffBits", 474)).Is(kRejected, {kBitDepthInvalid});
}

TEST(Parsing, AsksNoMoreOfAHeaderThatDescribesNoPicture) {
  const Bitmap bitmap = MakeBitmap({40, 16, kBitfields, kMasks565});
  for (const File& file : {Build(bitmap), BuildPackedDib(bitmap)}) {
    ExpectThat(file.Set("biWidth", 0)).Is(kRejected, {kDimensionsInvalid});
    ExpectThat(file.Set("biCompression", 99).Set("biHeight", -7))
        .Is(kRejected, {kCompressionUnsupported});
  }
}

TEST(IgnoredFields, IncludeAnUnusualIntentWithItsValue) {
  ExpectThat(Build(MakeBitmap({124})).Set("bV5Intent", 1))
      .Is(kValid, {kHeaderFieldIgnored})
      .Blames("bV5Intent", 1);
}

TEST(Parsing, DoesNotMeasureRowsByBytesThatAProfileClaims) {
  Bitmap bitmap = MakeBitmap({124});
  bitmap.stride = 57;
  bitmap.profile = Bytes(8, 1);
  const File file = Build(bitmap);
  ExpectThat(file).Has(kRepairable, kRowsNotPadded);
  ExpectThat(file.Set("bV5ProfileData", 124).Truncate(file.bytes.size() - 8))
      .Has(kRejected, kPixelsTruncated)
      .Lacks(kRowsNotPadded);
}

TEST(Parsing, PlacesASalvagedRowWithinTheFile) {
  // In the output, entry 0 and the top row spell "<?php".
  Bitmap bitmap = MakeBitmap({40, 8, kNone, {}, true}, 4, 2);
  bitmap.palette[0] = Rgb(0x3C0000);
  bitmap.palette[1] = Rgb(0x68703F);
  bitmap.palette[2] = Rgb(0x202070);
  const Options options = {.salvage = true, .defuse = false, .direct = true};
  for (const bool starts_in_missing_row : {true, false}) {
    bitmap.samples = starts_in_missing_row
                         ? std::vector<uint64_t>{1, 2, 2, 2, 0, 0, 0, 0}
                         : std::vector<uint64_t>{0, 1, 2, 2, 0, 0, 0, 0};
    const File file = Build(bitmap);
    const size_t start = file.Find(Part::kPixels).offset;
    ExpectThat expect(file.Truncate(start + 3), options);
    expect.Has(kRejected, kPayloadInOutput);
    EXPECT_GE(expect.diagnostic().offset, start);
    EXPECT_EQ(expect.diagnostic().offset + expect.diagnostic().length,
              start + 3);
  }
}

}  // namespace
}  // namespace bmpsan::test

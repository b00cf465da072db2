#include "support/windows_icon.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "bmpsan/extensions.h"
#include "bmpsan/inspect.h"
#include "bmpsan/sniff.h"
#include "gtest/gtest.h"
#include "support/defusing.h"
#include "support/expect.h"
#include "support/fake_io.h"

namespace bmpsan::test {
namespace {

// These tests are of how icons are read, so the pixels stay exact.
const Options kIco = {.ico = true, .defuse = false};
const Options kDefusedIco = {.ico = true};

Options IcoWith(Options options) {
  options.defuse = false;
  options.ico = true;
  return options;
}

// Without colour under its mask, so that it draws no note.
IconMember PlainMember(uint32_t width, uint32_t height, uint32_t bits = 24) {
  IconMember member = MakeIconMember(bits, width, height);
  std::ranges::fill(member.mask, 0);
  for (uint64_t& sample : member.colour.samples) {
    if (bits == 32) sample |= 1U << 24;
  }
  return member;
}

void ExpectIconOf(const ExpectThat& result,
                  const std::vector<IconMember>& members) {
  std::vector<Picture> pictures;
  pictures.reserve(members.size());
  for (const IconMember& member : members) pictures.push_back(Shown(member));
  EXPECT_TRUE(SameBytes(result.output(), CanonicalIco(pictures)));
  EXPECT_TRUE(SameBytes(result.rgba(), ToRgba(pictures.back())));
}

// Gives dark grey pixels of one alpha.
class FlatDecoder final : public EmbeddedDecoder {
 public:
  explicit FlatDecoder(uint8_t alpha, size_t trailing = 0)
      : alpha_(alpha), trailing_(trailing) {}

  absl::StatusOr<EmbeddedPicture> DecodePicture(
      Compression, absl::Span<const uint8_t>, uint32_t width,
      uint32_t height) const override {
    ++calls;
    Bytes rgba(size_t{4} * width * height, 9);
    for (size_t i = 3; i < rgba.size(); i += 4) rgba[i] = alpha_;
    return EmbeddedPicture{.rgba = rgba, .trailing_bytes = trailing_};
  }

  mutable int calls = 0;

 private:
  uint8_t alpha_;
  size_t trailing_;
};

TEST(WindowsIcon, IsReadOnlyOnRequest) {
  const File file = BuildIco({PlainMember(4, 4)});
  ExpectThat(file).Is(kRejected, {kNotBmp}).Mentions("--ico");
  ExpectThat(file.Set("idType", 2), kIco).Is(kRejected, {kNotBmp});
  ExpectThat(MakeBitmap(), kIco).Is(kValid).Shows(MakeBitmap());

  const std::string text(file.bytes.begin(), file.bytes.end());
  EXPECT_FALSE(IsBmp(text));
  EXPECT_TRUE(IsBmp(text, kIco));
  EXPECT_EQ(Sniff(text.substr(0, 7), kIco), Sniffed::kNeedsMore);
  EXPECT_FALSE(IsBmp(text.substr(0, 4) + "ftypisom", kIco));
}

TEST(WindowsIcon, ComesBackExactlyAtEveryDepth) {
  for (const uint32_t bits : {1U, 2U, 4U, 8U, 16U, 24U, 32U}) {
    for (const uint32_t width : {1U, 7U, 33U, 256U}) {
      SCOPED_TRACE(testing::Message() << bits << " bits, " << width);
      const IconMember member = MakeIconMember(bits, width, 3, width);
      const File file = BuildIco({member});
      const ExpectThat result(file, kIco);
      EXPECT_EQ(result.report().verdict, kValid);
      ExpectIconOf(result, {member});
      ExpectThat(file, IcoWith({.member = 0})).Shows(Shown(member));
    }
  }
}

TEST(WindowsIcon, KeepsTheDeepestOfEachSizeInOrder) {
  const std::vector<IconMember> all = {
      PlainMember(4, 4, 4), PlainMember(8, 2),          PlainMember(4, 4, 8),
      PlainMember(2, 2),    MakeIconMember(8, 4, 4, 9), PlainMember(2, 8)};
  ExpectThat result(BuildIco(all), kIco);
  result.Is(kValid, {kArrayMembersDropped}).Blames("idCount", 6, 4);
  ExpectIconOf(result, {all[3], all[5], all[2], all[1]});
  EXPECT_EQ(result.report().output->members, (std::vector{3U, 5U, 2U, 1U}));
  EXPECT_EQ(result.report().member, 1U);
  EXPECT_EQ(result.report().members.size(), 6U);
  EXPECT_EQ(result.report().image->container, Container::kWindowsIcon);

  ExpectThat(BuildIco(all), IcoWith({.member = 0})).Shows(Shown(all[0]));
  ExpectThat(BuildIco(all), IcoWith({.member = 6}))
      .Is(kRejected, {kMemberNotFound});
}

TEST(WindowsIcon, At32BitsTheMaskCountsOnlyWithoutAlpha) {
  IconMember member = MakeIconMember(32, 9, 4);
  IconMember maskless = {member.colour};
  ExpectIconOf(ExpectThat(BuildIco({maskless}), kIco).Lacks(kIconEntryMismatch),
               {member});
  ExpectThat(BuildIco({maskless}), IcoWith({.member = 0})).Shows(Shown(member));
  const File whole = BuildIco({member});
  for (const size_t cut : {5U, 16U}) {
    ExpectIconOf(ExpectThat(whole.Truncate(whole.bytes.size() - cut), kIco)
                     .Has(kRepairable, kIconEntryMismatch),
                 {member});
  }

  for (uint64_t& sample : member.colour.samples) sample &= 0xFFFFFF;
  const File file = BuildIco({member});
  ExpectIconOf(ExpectThat(file, kIco).Is(kValid, {kIconInversionDropped}),
               {member});
  // Some writers leave the mask out of the entry's length alone.
  ExpectIconOf(ExpectThat(file.Add("dwBytesInRes", -16), kIco), {member});
  ExpectThat(file.Truncate(file.bytes.size() - 5), kIco)
      .Has(kRejected, kPixelsTruncated);
  maskless = {member.colour};
  ExpectIconOf(ExpectThat(BuildIco({maskless}), kIco).Is(kValid), {maskless});
  ExpectIconOf(ExpectThat(file.Truncate(file.bytes.size() - 16), kIco)
                   .Is(kRepairable, {kIconEntryMismatch}),
               {maskless});

  std::ranges::fill(member.mask, 1);
  ExpectIconOf(ExpectThat(BuildIco({member}), kIco), {member});
  ExpectIconOf(ExpectThat(BuildIco({member}), kDefusedIco), {member});
}

TEST(WindowsIcon, TheMaskCountsWhereColoursLeaveNoRoomForAlpha) {
  IconMember member = {
      MakeBitmap({40, 32, kBitfields, {0x3FF00000, 0xFFC00, 0x3FF}}, 2, 1),
      {0, 1}};
  member.colour.samples = {0x3FFFFFFF, 0x3FFFFFFF};
  ExpectThat(BuildIco({member}), IcoWith({.member = 0}))
      .Shows(Picture{2, 1, {kWhite, kTransparent}});
}

TEST(WindowsIcon, ReportsColourUnderItsAlpha) {
  IconMember member = PlainMember(2, 1, 32);
  member.colour.samples = {0x00123456, 0xFF123456};
  ExpectThat(BuildIco({member}), kIco).Is(kValid, {kColourUnderTransparency});
}

TEST(WindowsIcon, StaysTransparentWhereTheMaskHidesAllOtherAlpha) {
  IconMember member = {MakeBitmap({40, 64}, 2, 1), {1, 0}};
  member.colour.samples = {uint64_t{0x2000} << 48, 0x2000};
  ExpectThat(BuildIco({member}), IcoWith({.member = 0}))
      .Shows(Picture{2, 1, {kTransparent, kTransparent}});
}

TEST(WindowsIcon, TheMemberDecidesAndNotItsEntry) {
  const IconMember member = PlainMember(4, 3);
  const File file = BuildIco({member});
  for (const char* field : {"bWidth", "bHeight", "dwBytesInRes"}) {
    const auto right = static_cast<int64_t>(file.Get(field));
    ExpectIconOf(ExpectThat(file.Add(field, 1), kIco)
                     .Is(kRepairable, {kIconEntryMismatch})
                     .Blames(field, right + 1, right),
                 {member});
  }
  ExpectThat(file.Set("wBitCount", 0).Set("wPlanes", 0), kIco).Is(kValid);
  for (const int64_t size : {0, 36, 48}) {
    ExpectThat(file.Set("biSizeImage", size), kIco).Is(kValid);
  }
  ExpectThat(file.Set("biSizeImage", 47), kIco)
      .Is(kRepairable, {kImageSizeMismatch});
}

TEST(WindowsIcon, NamesWhatIsWrongWithTheDirectory) {
  const std::vector<IconMember> both = {PlainMember(2, 2), PlainMember(3, 3)};
  const File file = BuildIco(both);
  const Options salvage = IcoWith(kSalvage);
  ExpectThat(file.Set("idCount", 0), salvage)
      .Is(kRejected, {kIconDirectoryInvalid});
  for (const size_t size : {4U, 5U, 37U}) {
    ExpectThat(file.Truncate(size), kIco).Is(kRejected, {kHeaderTruncated});
  }
  ExpectThat(file.Truncate(38), kIco).Is(kRejected, {kIconDirectoryInvalid});
  for (const size_t offset : {size_t{0}, size_t{37}, file.bytes.size()}) {
    const File broken = file.Set("dwImageOffset", static_cast<int64_t>(offset));
    ExpectThat(broken, kIco)
        .Is(kRejected, {kIconDirectoryInvalid})
        .Blames("dwImageOffset");
    ExpectIconOf(
        ExpectThat(broken, salvage).Is(kSalvaged, {kIconDirectoryInvalid}),
        {both[1]});
    ExpectThat(broken, IcoWith({.salvage = true, .member = 0}))
        .Has(kRejected, kIconDirectoryInvalid);
    ExpectThat(broken.Set("dwImageOffset", 0, 1), salvage)
        .Is(kRejected, {kIconDirectoryInvalid});
  }
}

TEST(WindowsIcon, NamesWhatIsWrongWithAMember) {
  const File file = BuildIco({PlainMember(4, 4, 8)});
  for (const int64_t height : {7, -4, -8}) {
    ExpectThat(file.Set("biHeight", height), kIco)
        .Is(kRejected, {kIconMaskInvalid})
        .Blames("biHeight");
  }
  ExpectThat(file.Set("biCompression", 1), kIco)
      .Is(kRejected, {kCompressionUnsupported});
  ExpectThat(file.Set("biBitCount", 7), kIco).Is(kRejected, {kBitDepthInvalid});
  ExpectThat(file.Set("biPlanes", 0), kIco).Is(kRepairable, {kPlanesNotOne});
  ExpectThat(file.Truncate(file.bytes.size() - 3), kIco)
      .Is(kRepairable, {kLastRowPaddingMissing});
  for (const size_t cut : {4U, 20U}) {
    const File part = file.Truncate(file.bytes.size() - cut);
    ExpectThat(part, kIco).Is(kRejected, {kPixelsTruncated}).Times(1);
    ExpectThat(part, IcoWith(kSalvage)).Is(kSalvaged, {kPixelsTruncated});
  }
}

TEST(WindowsIcon, SkipsWhatItCannotWrite) {
  const std::vector<IconMember> all = {PlainMember(2, 2), MakePngMember(3, 3),
                                       PlainMember(257, 1),
                                       MakePngMember(1, 257)};
  const File file = BuildIco(all);
  const Options salvaging = IcoWith({.salvage = true});
  ExpectThat(file, kIco).Has(kRejected, kEmbeddedImage).Mentions("sandbox");
  ExpectIconOf(ExpectThat(file, salvaging)
                   .Is(kSalvaged, {kEmbeddedImage, kIconMemberSkipped}),
               {all[0]});
  ExpectThat(file, IcoWith({.salvage = true, .member = 1}))
      .Has(kRejected, kEmbeddedImage);
  ExpectThat(file, IcoWith({.member = 2})).Shows(Shown(all[2]));
  ExpectThat(BuildIco({all[1]}), salvaging).Has(kRejected, kEmbeddedImage);
  ExpectThat(BuildIco({all[2]}), kIco).Has(kRejected, kIconDirectoryInvalid);

  const FlatDecoder decoder(7);
  const Options decoding = IcoWith({.icon_decoder = &decoder});
  ExpectThat result(file, decoding);
  result.Is(kRepairable, {kIconMemberSkipped}).Times(2);
  EXPECT_TRUE(
      SameBytes(result.output(),
                CanonicalIco({Shown(all[0]),
                              {3, 3, std::vector(9, Colour{9, 9, 9, 7})}})));

  decoder.calls = 0;
  const Sanitized one_member(
      file.bytes, IcoWith({.member = 0, .embedded_decoder = &decoder}));
  EXPECT_EQ(decoder.calls, 0);
  const Sanitized every_member(file.bytes, decoding);
  EXPECT_EQ(decoder.calls, 1);
}

TEST(WindowsIcon, APngThatIsReadMustStateItsSize) {
  const FlatDecoder decoder(7);
  const Options decoding = IcoWith({.embedded_decoder = &decoder});
  const auto with_png = [](uint32_t width, uint32_t height) {
    return BuildIco({PlainMember(2, 2), MakePngMember(width, height)});
  };
  const File whole = with_png(3, 3);
  for (const File& file :
       {with_png(0, 3), with_png(3, 0), with_png(1U << 31, 3),
        with_png(3, 1U << 31),
        whole.Truncate(whole.bytes.size() - 4).Add("dwBytesInRes", -4, 1)}) {
    ExpectThat(file, decoding).Is(kRejected, {kEmbeddedImageInvalid});
    ExpectThat(file, kIco).Is(kRejected, {kEmbeddedImage});
  }
  // The largest that a PNG can be. It is skipped, so no limit applies.
  ExpectThat(with_png(0x7FFFFFFF, 0x7FFFFFFF), decoding)
      .Is(kRepairable, {kIconMemberSkipped});
}

TEST(WindowsIcon, ASkippedPngEndsWithItsEntryOrWithTheFile) {
  File file = BuildIco({PlainMember(2, 2), MakePngMember(3, 257)});
  const size_t end = file.bytes.size();
  ExpectThat(file.Truncate(end - 1), kIco)
      .Is(kRepairable, {kIconEntryMismatch, kIconMemberSkipped});
  file.bytes.resize(end + 20, 0xAB);
  ExpectThat(file, kIco)
      .Is(kRepairable, {kTrailingData, kIconMemberSkipped})
      .At(end, 20);
}

TEST(WindowsIcon, APngMeansItsAlphaAndEndsWhereItsDecoderSays) {
  const FlatDecoder decoder(0, /*trailing=*/2);
  ExpectThat result(BuildIco({MakePngMember(2, 2)}),
                    IcoWith({.embedded_decoder = &decoder}));
  result.Is(kRepairable, {kIconEntryMismatch, kAlignmentPadding});
  EXPECT_EQ(result.rgba(), Bytes(16, 0));
}

TEST(WindowsIcon, SharedBytesCountAgainstTheLimitsEachTime) {
  const File two = BuildIco({PlainMember(256, 256, 1), PlainMember(1, 1)});
  const auto shared = [](const File& file) {
    return file.Set("dwImageOffset",
                    static_cast<int64_t>(file.Get("dwImageOffset")), 1);
  };
  ExpectThat(shared(two), IcoWith({.limits = {.max_pixels = 131071}}))
      .Is(kOverLimit, {kLimitPixels});
  ExpectThat(two, IcoWith({.limits = {.max_side = 255}}))
      .Is(kOverLimit, {kLimitSide});
  ExpectThat(two, IcoWith({.limits = {.max_members = 1}}))
      .Is(kOverLimit, {kLimitMembers});
  ExpectThat(two, IcoWith({.limits = {.max_pixels = 65537, .max_members = 2}}))
      .Is(kValid);
  ExpectThat(two.Set("biWidth", 4096).Set("biHeight", 8192), kIco)
      .Is(kOverLimit, {kLimitExpansion});

  const FlatDecoder decoder(255);
  const File pngs =
      shared(BuildIco({MakePngMember(2, 2), MakePngMember(2, 2)}));
  EXPECT_TRUE(Sanitized(pngs.bytes, IcoWith({.embedded_decoder = &decoder}))
                  .report.accepted());
  EXPECT_EQ(decoder.calls, 1);
}

TEST(WindowsIcon, ReadsNoSharedBytesOnceTheBudgetIsSpent) {
  // With its mask cut short, the parser must look at the bytes of each.
  IconMember alpha = PlainMember(256, 256, 32);
  alpha.mask.resize(256);
  IconMember unpadded = PlainMember(16, 16);
  unpadded.mask_not_padded = true;
  const Bytes two = BuildIco({alpha, unpadded}).bytes;
  const auto reads = [&](size_t each) {
    File icon = {{0, 0, 1, 0}};
    AppendInteger(icon.bytes, 2 * each, 2);
    size_t offset = 6 + 32 * each;
    for (const size_t entry : {6U, 22U}) {
      for (size_t i = 0; i < each; ++i) {
        icon.bytes.insert(icon.bytes.end(), &two[entry], &two[entry + 12]);
        AppendInteger(icon.bytes, offset, 4);
      }
      offset += 40 + 256 * 256 * 4 + 32;
    }
    icon.bytes.insert(icon.bytes.end(), two.begin() + 38, two.end());
    const FakeFile file(std::move(icon.bytes));
    const Headers headers =
        Probe(file, IcoWith({.limits = {.max_members = 1000}})).value();
    EXPECT_EQ(headers.diagnostics.at(0).code, kLimitWork);
    return file.reads();
  };
  EXPECT_LT(reads(500), reads(400) + 10);
}

TEST(WindowsIcon, IsScannedAndDefused) {
  IconMember member = MakeIconMember(32, 8, 8);
  File file = BuildIco({PlainMember(1, 1), member});
  file = file.Put(file.bytes.size() - 64, ToBytes("<?php echo 6*7; ?>  "));
  ExpectThat(file, kIco)
      .Has(kRejected, kPayloadInOutput)
      .At(file.bytes.size() - 64, 32);
  ExpectThat(file, IcoWith({.scrub = true})).Lacks(kPayloadInOutput);

  const Bytes output = ExpectThat(file, kDefusedIco).output();
  ASSERT_EQ(output.size(), 38U + 48 + 40 + 256 + 32);
  EXPECT_TRUE(std::none_of(output.end() - 288, output.end(), IsAlwaysBanned));
  EXPECT_EQ(Bytes(output.end() - 32, output.end()), Bytes(32, 0));
}

TEST(WindowsIcon, WhatItsSidesOpenIsNeverClosed) {
  // The first entry spells "<a", and a height of 31 is stored as '>'.
  IconMember tag = PlainMember('<', 'a');
  std::ranges::fill(tag.colour.samples, 0x3E3B7D);
  const Options defuse = kDefusedIco;
  const Bytes output = ExpectThat(BuildIco({tag}), defuse).Is(kValid).output();
  EXPECT_EQ(std::ranges::count_if(output,
                                  [](uint8_t byte) {
                                    return byte == '>' || byte == ';' ||
                                           byte == '}';
                                  }),
            0);
  ExpectThat(BuildIco({tag, PlainMember(256, 31, 1)}), defuse)
      .Is(kRejected, {kPayloadInOutput});
  ExpectThat(BuildIco({PlainMember('<', '?')}), defuse)
      .Is(kRejected, {kPayloadInOutput});
}

TEST(WindowsIcon, IsMappedFieldByField) {
  const File file = BuildIco({PlainMember(2, 2), PlainMember(3, 3)});
  const Inspection inspection = Inspect(MemorySource(file.bytes), kIco).value();
  for (const Region& field : file.fields) {
    const auto range =
        std::ranges::find(inspection.ranges, field.offset, &Range::offset);
    ASSERT_NE(range, inspection.ranges.end());
    EXPECT_EQ(std::string(range->name), field.field);
    EXPECT_EQ(range->member.has_value(), field.offset >= 6);
  }
  EXPECT_EQ(inspection.ranges.back().meaning,
            "the AND mask, 3 rows of 4 bytes");
  EXPECT_EQ(inspection.preview->width, 3U);
}

TEST(WindowsIcon, CutInItsLastPaddingHasAMaskThatLiesInTheFile) {
  const File whole = BuildIco({MakeIconMember(24, 1, 1, 1)});
  ExpectThat(whole.Truncate(whole.bytes.size() - 5), kIco)
      .Has(kRejected, kPixelsTruncated);
}

TEST(WindowsIcon, DoesNotTakeATrailerForTheMaskThatItsEntryLeavesOut) {
  const IconMember member = MakeIconMember(32, 2, 2);
  for (File file : {BuildIco({{member.colour}}), BuildIco({member})}) {
    const size_t end = file.bytes.size();
    file.bytes.resize(end + 20, 0xAB);
    ExpectThat(file, kIco).Has(kRepairable, kTrailingData).At(end, 20);
  }
}

TEST(WindowsIcon, AClearMaskMayBeShort) {
  for (const uint32_t bits : {1U, 4U, 8U, 16U, 24U}) {
    for (const uint32_t side : {3U, 16U, 48U}) {
      IconMember member = PlainMember(side, side, bits);
      member.mask_not_padded = true;
      ExpectIconOf(ExpectThat(BuildIco({member}), kIco)
                       .Is(kRepairable, {kIconMaskShort})
                       .Blames("dwBytesInRes"),
                   {member});
      const std::vector both = {member, PlainMember(50, 50)};
      ExpectIconOf(
          ExpectThat(BuildIco(both), kIco).Is(kRepairable, {kIconMaskShort}),
          both);
      member.mask.clear();
      ExpectThat(BuildIco({member}), kIco).Is(kRepairable, {kIconMaskShort});
    }
  }
}

TEST(WindowsIcon, AShortMaskIsNotOneThatWasCutOrHasABitSet) {
  IconMember member = PlainMember(16, 16);
  const File whole = BuildIco({member});
  member.mask_not_padded = true;
  const File in_colours =
      whole.Truncate(whole.bytes.size() - 70).Add("dwBytesInRes", -70);
  member.mask[100] = 1;
  for (const File& file : {whole.Truncate(whole.bytes.size() - 32), in_colours,
                           BuildIco({member})}) {
    ExpectThat(file, kIco)
        .Has(kRejected, kPixelsTruncated)
        .Lacks(kIconMaskShort)
        .Lacks(kIconLayoutWrong);
  }
  ExpectThat(whole.Add("dwBytesInRes", -32), kIco)
      .Is(kRepairable, {kIconEntryMismatch});
}

TEST(WindowsIcon, RowsMayHave32BitsUnderALowerDepth) {
  const IconMember member = PlainMember(16, 16, 32);
  for (const File& file : {BuildIco({member}), BuildIco({{member.colour}}),
                           BuildIco({{member.colour}, PlainMember(2, 2)})}) {
    for (const int64_t bits : {4, 16, 24}) {
      ExpectThat(file.Set("biBitCount", bits), IcoWith(kSalvage))
          .Is(kRejected, {kIconLayoutWrong})
          .Blames("biBitCount", bits, 32);
    }
  }
  IconMember with_palette = member;
  with_palette.colour.palette = GreyRamp(4);
  ExpectThat(BuildIco({with_palette}).Set("biBitCount", 4), kIco)
      .Is(kRejected, {kIconLayoutWrong});
  // At 32 bits it is the palette that is missing, and the depth is right.
  ExpectThat(BuildIco({{member.colour}}).Set("biClrUsed", 1), kIco)
      .Has(kRejected, kPixelsTruncated)
      .Lacks(kIconLayoutWrong);
}

TEST(WindowsIcon, AHeightThatIsNotDoubledIsSalvaged) {
  for (const uint32_t bits : {1U, 8U, 24U, 32U}) {
    for (const uint32_t height : {1U, 15U, 16U, 256U}) {
      IconMember member = MakeIconMember(bits, 16, height);
      member.height_not_doubled = true;
      ExpectThat(BuildIco({member}), kIco)
          .Has(kRejected, kIconLayoutWrong)
          .Blames("biHeight", height, 2 * height);
      ExpectIconOf(ExpectThat(BuildIco({member}), IcoWith(kSalvage)), {member});
      if (bits == 1) continue;  // Its rows alone are as long as both halves.
      member.mask.clear();
      ExpectIconOf(ExpectThat(BuildIco({member}), IcoWith(kSalvage))
                       .Has(kSalvaged, kIconLayoutWrong),
                   {member});
    }
  }
}

TEST(WindowsIcon, TheEntrysHeightAloneDoesNotDecideTheLayout) {
  // These rows and their mask are as long as rows of twice the height.
  ExpectThat(BuildIco({PlainMember(16, 16, 1)}).Set("bHeight", 32), kIco)
      .Is(kRepairable, {kIconEntryMismatch});
  IconMember odd = PlainMember(16, 15);
  odd.height_not_doubled = true;
  ExpectThat(BuildIco({odd}).Set("bHeight", 7), kIco)
      .Has(kRejected, kIconLayoutWrong);
}

TEST(WindowsIcon, NoLayoutFitsByOverflowing) {
  struct Case {
    int64_t width;
    int64_t height;
    int64_t length;
  };
  // The length that 64-bit arithmetic could give for the rows, for their end,
  // and for the end of their mask.
  const Case cases[] = {{1'263'665'316, 1'824'726'041, 40 + 32},
                        {0x7FFFFFFF, 0x7FFFFFFF, 40 - 1},
                        {int64_t{32} * 43'930'669, 1'615'022'427, 40 + 764}};
  const File file = BuildIco({PlainMember(16, 16, 64)});
  for (const auto& [width, height, length] : cases) {
    ExpectThat(file.Set("biWidth", width)
                   .Set("biHeight", height)
                   .Set("dwBytesInRes", length),
               kIco)
        .Is(kRejected, {kIconMaskInvalid});
  }
}

TEST(WindowsIcon, AnotherLayoutIsNotALengthThatIsMerelyWrong) {
  const IconMember member = PlainMember(16, 16);
  const File file = BuildIco({member});
  for (const int64_t length : {40 + 16 * 16 * 4, 40 + 16 * 32 * 3}) {
    ExpectIconOf(ExpectThat(file.Set("dwBytesInRes", length), kIco)
                     .Is(kRepairable, {kIconEntryMismatch}),
                 {member});
  }
  // It leaves the file, whose real length fits no layout.
  File longer = file.Set("dwBytesInRes", 40 + 16 * 16 * 4);
  longer.bytes.push_back(1);
  ExpectThat(longer, kIco).Is(kRepairable, {kIconEntryMismatch, kTrailingData});
  // The buffer was made for the doubled height, but the entry has the true one.
  File roomy = file.Set("dwBytesInRes", 40 + 16 * 32 * 3);
  roomy.bytes.resize(22 + 40 + 16 * 32 * 3);
  ExpectIconOf(ExpectThat(roomy, kIco)
                   .Is(kRepairable, {kIconEntryMismatch, kTrailingData}),
               {member});
}

TEST(WindowsIcon, SaysWhatAMemberIsInstead) {
  IconMember member = MakePngMember(2, 2);
  ExpectThat(File{WithLf(BuildIco({member}).bytes)}, kIco)
      .Is(kRejected, {kHeaderSizeUnknown})
      .Mentions("PNG whose signature is damaged");
  member.colour.data = Build(MakeBitmap()).bytes;
  ExpectThat(BuildIco({member}), kIco)
      .Is(kRejected, {kHeaderSizeUnknown})
      .Mentions("file header");
  ExpectThat(BuildIco({PlainMember(300, 2)}), kIco)
      .Has(kRejected, kIconDirectoryInvalid)
      .Mentions("300 x 2 pixels")
      .Mentions("--member 0");
}

TEST(WindowsIcon, AMemberAloneIsNamedAsAResource) {
  const Bytes icon = BuildIco({PlainMember(16, 16, 8)}).bytes;
  const File resource = {.bytes = {icon.begin() + 22, icon.end()}, .dib = true};
  ExpectThat(resource)
      .Has(kRejected, kPixelsTruncated)
      .Mentions("icon resource");
  ExpectThat cut(resource.Truncate(resource.bytes.size() - 1));
  cut.Has(kRejected, kPixelsTruncated);
  EXPECT_EQ(cut.diagnostic().message.find("icon"), std::string::npos);
}

}  // namespace
}  // namespace bmpsan::test

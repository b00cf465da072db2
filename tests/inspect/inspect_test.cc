#include "bmpsan/inspect.h"

#include <algorithm>
#include <string>
#include <vector>

#include "support/costly.h"
#include "support/expect.h"
#include "support/fake_io.h"
#include "support/generate.h"
#include "support/windows_icon.h"

namespace bmpsan::test {
namespace {

// Also expects that the ranges cover each byte once.
Inspection Inspected(const File& file, const Options& options = {}) {
  Inspection inspection = Inspect(MemorySource(file.bytes), options).value();
  uint64_t end = 0;
  for (const Range& range : inspection.ranges) {
    EXPECT_EQ(range.offset, end);
    EXPECT_GT(range.length, 0);
    end += range.length;
  }
  EXPECT_EQ(end, file.bytes.size());
  return inspection;
}

Range RangeAt(const Inspection& inspection, size_t offset) {
  return *std::ranges::find_if(inspection.ranges, [offset](const Range& range) {
    return offset < range.offset + range.length;
  });
}

void ExpectMapAsBuilt(const File& file) {
  const Inspection inspection = Inspected(file, {.dib = file.dib});
  for (const Region& part : file.parts) {
    if (part.length == 0) continue;
    EXPECT_EQ(RangeAt(inspection, part.offset).offset, part.offset);
    EXPECT_EQ(RangeAt(inspection, part.offset).part, part.part);
    EXPECT_EQ(RangeAt(inspection, part.end() - 1).part, part.part);
  }
  for (const Region& field : file.fields) {
    if (field.field == "bV5Endpoints") {
      continue;  // Nine numbers, mapped as one.
    }
    EXPECT_EQ(RangeAt(inspection, field.offset).offset, field.offset)
        << field.field;
  }
}

TEST(Inspect, FindsEachPartAndFieldWhereTheBuilderPutIt) {
  for (const Form& form : AllForms()) {
    SCOPED_TRACE(NameOf(form));
    Bitmap bitmap = MakeBitmap(form);
    bitmap.gap = ToBytes("gap");
    bitmap.trailer = ToBytes("trailer");
    if (form.header_size == 124) bitmap.profile = ToBytes("profile");
    ExpectMapAsBuilt(Build(bitmap));
  }
  ExpectMapAsBuilt(BuildPackedDib(MakeBitmap({40, 16, kBitfields, kMasks565})));
  ExpectMapAsBuilt(
      Build({MakeIcon(Container::kColourIcon), MakeBitmap({64, 8})}));
}

TEST(Inspect, SaysWhatValuesMean) {
  const File file = Build(MakeBitmap({124, 32, kBitfields, kMasks8888, true}))
                        .Set("biXPelsPerMeter", 2835);
  const Inspection inspection = Inspected(file);
  const auto field = [&](std::string_view name) {
    return RangeAt(inspection, file.Find(name).offset);
  };
  EXPECT_EQ(field("biHeight").value, -7);
  EXPECT_EQ(field("biHeight").meaning, "rows, from the top down");
  EXPECT_EQ(field("biSize").meaning, "BITMAPV5HEADER");
  EXPECT_EQ(field("biCompression").meaning, "bitfields");
  EXPECT_EQ(field("biXPelsPerMeter").meaning, "pixels a metre, 72 dpi");
  EXPECT_EQ(field("bV5CSType").meaning, "sRGB");
  EXPECT_EQ(inspection.ranges.back().meaning, "7 rows of 76 bytes");
  EXPECT_EQ(inspection.ranges.back().member, std::nullopt);
}

TEST(Inspect, MapsAFileThatEndsAnywhere) {
  const File file =
      Build({MakeIcon(Container::kColourPointer), MakeBitmap({64, 4, kRle4})});
  for (size_t size = 0; size < file.bytes.size(); ++size) {
    Inspected(file.Truncate(size));
  }
  const Range last = Inspected(Build(MakeBitmap()).Truncate(20)).ranges.back();
  EXPECT_EQ(last.name, "biWidth");
  EXPECT_EQ(last.value, std::nullopt);
}

TEST(Inspect, LeavesUnreadWhatAFaultHides) {
  const Inspection inspection =
      Inspected(Build(MakeBitmap()).Set("biSize", 13));
  EXPECT_EQ(inspection.ranges.back().part, Part::kUnread);
  EXPECT_EQ(inspection.ranges.back().offset, 18);
  EXPECT_EQ(inspection.preview, std::nullopt);
}

TEST(Inspect, GoesNoFurtherThanALimit) {
  for (const File& file :
       {Build(MakeBitmap()), BuildIco({MakeIconMember(24, 19, 7)})}) {
    EXPECT_EQ(Inspected(file, {.ico = true, .limits = {.max_side = 18}})
                  .ranges.back()
                  .part,
              Part::kUnread);
  }
}

TEST(Inspect, GivesSharedPixelsToTheFirstMember) {
  File file = Build({MakeBitmap({12, 1}, 8, 2), MakeBitmap({12, 1}, 8, 3)});
  const size_t pixels = file.Find(Part::kPixels).offset;
  file = file.Set("bfOffBits", static_cast<int64_t>(pixels), 1);
  const Inspection inspection = Inspected(file);
  EXPECT_EQ(RangeAt(inspection, pixels).member, 0);
  EXPECT_EQ(RangeAt(inspection, pixels + 8).member, 1);
  EXPECT_EQ(RangeAt(inspection, pixels + 8).length, 4);
}

TEST(Inspect, PreviewsARejectedFileAsSalvageWould) {
  const File file = Build(MakeBitmap()).Truncate(300);
  const Inspection inspection = Inspected(file, {.strict = true});
  EXPECT_EQ(inspection.report.verdict, kRejected);
  EXPECT_EQ(inspection.preview,
            (Preview{19, 7, ExpectThat(file, kSalvage).rgba()}));
}

TEST(Inspect, PreviewsThePictureAndNotItsScrubbedCopy) {
  const Bitmap bitmap = MakeBitmap();
  EXPECT_EQ(Inspected(Build(bitmap), {.scrub = true}).preview,
            (Preview{19, 7, ToRgba(Shown(bitmap))}));
}

TEST(Inspect, ReadsThePixelsOfAnAcceptedFileOnce) {
  const FakeFile file(Build(MakeBitmap({}, 500, 500)).bytes);
  ASSERT_TRUE(Inspect(file).value().preview.has_value());
  EXPECT_LT(file.bytes_read(), file.size() * 11 / 10);
}

TEST(Inspect, ScalesALargePictureDownByAveraging) {
  Bitmap dither = MakeBitmap({.bits = 1}, 511, 3);
  dither.palette = {kBlack, kWhite};
  for (size_t i = 0; i < dither.samples.size(); ++i) dither.samples[i] = i % 2;
  Picture grey = {.width = 256, .height = 2, .pixels = {512, Rgb(0x808080)}};
  grey.pixels.back() = kBlack;  // Its square has one pixel.
  EXPECT_EQ(Inspected(Build(dither)).preview, (Preview{256, 2, ToRgba(grey)}));

  // A transparent pixel lends the average no colour.
  Picture stripes = {.width = 512, .height = 1, .pixels = {512, kTransparent}};
  for (uint32_t x = 0; x < 512; x += 2) stripes.at(x, 0) = Rgb(0xFF8000);
  EXPECT_EQ(Inspected(Build(Store(stripes))).preview,
            (Preview{256, 1, ToRgba({256, 1, {256, {0xFF, 0x80, 0, 128}}})}));
}

TEST(Inspect, PreviewsEveryMemberWhetherItIsKeptOrNot) {
  const std::vector<IconMember> members = {MakeIconMember(4, 8, 8),
                                           MakeIconMember(32, 8, 8),
                                           MakeIconMember(24, 5, 3)};
  const File icon = BuildIco(members);
  // The second file is refused, for its last entry.
  for (const File& file : {icon, icon.Set("dwImageOffset", 0, 2)}) {
    const Inspection inspection = Inspected(file, {.ico = true});
    ASSERT_EQ(inspection.member_previews.size(), 3);
    EXPECT_EQ(inspection.member_previews[0],
              (Preview{8, 8, ToRgba(Shown(members[0]))}));
    EXPECT_EQ(inspection.member_previews[1],
              (Preview{8, 8, ToRgba(Shown(members[1]))}));
    EXPECT_EQ(inspection.member_previews[2].has_value(),
              inspection.report.accepted());
  }

  const Icon small = MakeIcon(Container::kColourIcon);
  const Inspection array =
      Inspected(Build({small, MakeBitmap({40, 8, kRle8}, 200, 100)}));
  EXPECT_EQ(array.member_previews.at(0),
            (Preview{19, 7, ToRgba(Shown(small))}));
  EXPECT_EQ(array.member_previews.at(1).value().width, 50);
  EXPECT_TRUE(Inspected(Build(MakeBitmap())).member_previews.empty());
}

TEST(Inspect, BoundsThePreviewsOfMembers) {
  const Inspection shared = Inspected({SharingArray(
      HeadersOf({40, 1}, 2048, 2048), 63, Bytes(size_t{2048} * 256))});
  // The first member has one pixel, and each of the others 2^22.
  EXPECT_EQ(
      std::ranges::count(shared.member_previews, std::optional<Preview>()), 60);

  const File many = Build(std::vector<Member>(70, MakeBitmap({}, 1, 1)));
  EXPECT_EQ(
      Inspected(many, {.limits = {.max_members = 70}}).member_previews.size(),
      64);
}

TEST(Inspect, SaysWhetherDefusingWouldLiftARefusal) {
  const File script =
      Build(MakeBitmap()).Put(54, ToBytes("<?php echo 6*7; ?>"));
  const Options exact = {.defuse = false};
  EXPECT_TRUE(Inspected(script, exact).accepted_if_defused);
  EXPECT_FALSE(Inspected(script, {.defuse = true}).accepted_if_defused);
  EXPECT_FALSE(
      Inspected(script.Set("biPlanes", 0), {.strict = true, .defuse = false})
          .accepted_if_defused);
}

TEST(Inspect, PassesOnAFailureAtAnyRead) {
  const File file = Build(MakeBitmap({40, 8, kRle8}));
  const FakeFile sound(file.bytes);
  ASSERT_TRUE(Inspect(sound).ok());
  for (size_t when = 0; when < sound.reads(); ++when) {
    const FakeFile failing(file.bytes, [when](size_t read, Bytes&) {
      return read == when ? absl::DataLossError("bad sector")
                          : absl::OkStatus();
    });
    EXPECT_FALSE(Inspect(failing).ok()) << when;
  }
}

TEST(ListRleCommands, GivesEachWithItsPlaceInTheFileAndThePicture) {
  Bitmap bitmap = MakeBitmap({64, 24, kRle24});
  bitmap.data = RleWriter(24)
                    .Repeat(2, 0xABCDEF)
                    .Literal({1, 2, 3})
                    .Delta(1, 2)
                    .EndRow()
                    .EndBitmap()
                    .bytes();
  const File file = Build(bitmap);
  std::vector<RleCommand> all;
  ASSERT_TRUE(
      ListRleCommands(MemorySource(file.bytes), {},
                      [&all](const RleCommand& one) { all.push_back(one); })
          .ok());
  ASSERT_EQ(all.size(), 5);
  EXPECT_EQ(all[0].offset, file.Find(Part::kPixels).offset);
  EXPECT_EQ(all[0].value, 0xABCDEF);
  EXPECT_EQ(all[1].length, 12);
  EXPECT_EQ(all[2].x, 5);
  EXPECT_EQ(all[2].dy, 2);
  EXPECT_EQ(Name(all[3].kind), "end-of-row");
  EXPECT_EQ(all[4].y, 3);
}

TEST(ListRleCommands, GivesNoneOfAPictureTooLargeToWrite) {
  const File file = Build(MakeBitmap({40, 8, kRle8}))
                        .Set("biWidth", 70'000)
                        .Set("biHeight", 70'000);
  const Options options = {.limits = {.max_pixels = uint64_t{1} << 40,
                                      .max_expansion = uint64_t{1} << 40}};
  ExpectThat(file, options).Is(kOverLimit, {kLimitOutputSize});
  size_t count = 0;
  EXPECT_TRUE(ListRleCommands(MemorySource(file.bytes), options,
                              [&count](const RleCommand&) { ++count; })
                  .ok());
  EXPECT_EQ(count, 0);
}

}  // namespace
}  // namespace bmpsan::test

// What a person is told: the headline, the payloads, the members and the
// advice.

#include <algorithm>
#include <string>
#include <vector>

#include "absl/strings/str_replace.h"
#include "bmpsan/bmpsan.h"
#include "bmpsan/extensions.h"
#include "bmpsan/text.h"
#include "bmpsan/view.h"
#include "gmock/gmock.h"
#include "support/encoders.h"
#include "support/expect.h"
#include "support/generate.h"
#include "support/windows_icon.h"

namespace bmpsan::test {
namespace {

constexpr char kScript[] = "<?php echo 6*7; ?>";

// Both views must say it. Neither has anything to escape in these tests.
void ExpectViewsSay(const File& file, const Options& options,
                    const std::string& words) {
  const MemorySource source(file.bytes);
  const Inspection inspection = Inspect(source, options).value();
  EXPECT_THAT(MapText(inspection, "a", {}), testing::HasSubstr(words));
  EXPECT_THAT(
      absl::StrReplaceAll(ToHtml(inspection, source, "a").value(),
                          {{R"(<code class="option">)", ""}, {"</code>", ""}}),
      testing::HasSubstr(words));
}

std::string LastLine(const File& file, const Options& options = {}) {
  return VerdictText(ExpectThat(file, options).report(), "a", {});
}

TEST(Payloads, AreListedByTheirOffsetsInTheInput) {
  Bitmap bitmap = MakeBitmap({.top_down = true}, 20, 3);
  bitmap.gap = ToBytes(kScript);
  bitmap.trailer = ToBytes("<script>42</script>%PDF-1.4\n");
  const uint64_t pixels = 54 + 18;
  const File file = Build(bitmap).Put(pixels + 7, ToBytes("Rar!\x1A\7\1"));
  const std::vector<Payload> expected = {{"php", 54},
                                         {"rar", pixels + 7},
                                         {"script", pixels + 180},
                                         {"pdf", pixels + 199}};
  EXPECT_EQ(ExpectThat(file).report().payloads, expected);
  EXPECT_EQ(ExpectThat(file, kExact).report().payloads, expected);
  ExpectViewsSay(file, {}, "a PDF document, after the picture");
  ExpectViewsSay(
      file, kExact,
      "A RAR archive is hidden in the pixels, so the file is refused.");
  ExpectViewsSay(file, {}, "hidden in the pixels; defusing has destroyed it.");
}

TEST(Payloads, IncludeThoseThatOnlyTheOutputSpells) {
  const File file = Build(MakeBitmap({.bits = 32}, 8, 2))
                        .Put(54 + 32 + 4, ToBytes("a<s.cri.pt>."));
  EXPECT_EQ(
      ExpectThat(file, {.defuse = false, .direct = true}).report().payloads,
      (std::vector<Payload>{{"script", 54 + 32 + 5}}));
}

TEST(Payloads, InCompressedPixelsAreNotTakenForOnesInTheTrailer) {
  Bitmap bitmap = MakeBitmap({.bits = 8, .compression = kRle8}, 18, 1);
  bitmap.palette = GreyRamp(8);
  RleWriter runs(8);
  for (const uint8_t index : ToBytes(kScript)) runs.Repeat(1, index);
  bitmap.data = runs.EndBitmap().bytes();
  bitmap.trailer = ToBytes(kScript);
  EXPECT_EQ(ExpectThat(bitmap, kExact)
                .Has(kRejected, kPayloadInOutput)
                .At(1078, 38)
                .report()
                .payloads,
            (std::vector<Payload>{{"php", 1078}, {"php", 1078 + 38}}));
}

TEST(Payloads, AreTheFirstSixteenWhicheverWayTheRowsAreRead) {
  File file = Build(MakeBitmap({.top_down = true}, 4, 40));
  std::vector<Payload> expected;
  for (size_t row = 0; row < 40; ++row) {
    file = file.Put(54 + 12 * row, ToBytes("<script>"));
    if (row < 16) expected.push_back({"script", 54 + 12 * row});
  }
  EXPECT_EQ(ExpectThat(file).report().payloads, expected);

  // Two rows spell one more, but only in the order of the output.
  file = file.Put(54 + 12 * 38, ToBytes("pt>     "))
             .Put(54 + 12 * 39, ToBytes("       <scri"));
  EXPECT_EQ(ExpectThat(file, kExact).report().payloads, expected);
}

TEST(Headline, NamesTheMostSeriousFinding) {
  Bitmap bitmap = MakeBitmap();
  ExpectViewsSay(Build(bitmap), {}, "Nothing is wrong with this file.");
  bitmap.trailer = ToBytes(kScript);
  ExpectViewsSay(Build(bitmap).Set("bfSize", 1), {},
                 "A PHP script is hidden after the picture; the clean file "
                 "leaves it out.");
  ExpectViewsSay(Build(bitmap).Set("biBitCount", 7), {}, "The depth is 7 bits");
  ExpectViewsSay(Build(MakeBitmap({}, 0x3F3C, 1)).Put(54, ToBytes(kScript)),
                 UploadPreset(), "change a side by one pixel, or write PNG.");
  ExpectViewsSay(File{ToBytes("\x89PNG\r\n\x1A\n")}, {},
                 "This is not a BMP; it looks like a PNG.");
}

TEST(Members, AreEachKeptOrDroppedForAReason) {
  const File array = Build({MakeBitmap({}, 2, 2), MakeBitmap({}, 3, 3)});
  ExpectViewsSay(array, {},
                 "2 x 2, 24-bit: dropped, because a BMP holds one picture");
  ExpectViewsSay(array, {}, "3 x 3, 24-bit: kept");
  const File icon = BuildIco({MakeIconMember(4, 8, 8), MakeIconMember(32, 8, 8),
                              MakePngMember(256, 256)});
  const Options salvaging = {.salvage = true, .ico = true};
  ExpectViewsSay(icon, salvaging,
                 "8 x 8, 4-bit: dropped, because member 1 has the same size");
  ExpectViewsSay(icon, salvaging,
                 "256 x 256, PNG: dropped, because it was not decoded");
  EXPECT_THAT(ToText(ExpectThat(icon, salvaging).report(), "a"),
              testing::HasSubstr("(dropped) [embedded-image]"));
}

TEST(SalvageAdvice, IsGivenJustWhereSalvageGivesAFile) {
  const File cut = Build(MakeBitmap({}, 20, 4)).Truncate(200);
  const File with_script = cut.Put(60, ToBytes(kScript));
  const File too_large = cut.Set("biWidth", 4000).Set("biHeight", 4000);
  const File opens_php = cut.Set("biWidth", 0x3F3C);
  const File wide = Build(MakeBitmap({.bits = 32}, 20, 4)).Truncate(200);
  for (const File& file :
       {cut, with_script, too_large, opens_php, wide.Put(54, ToBytes(kScript)),
        wide.Put(54, ToBytes("a<s.cri.pt>."))}) {
    for (Options options :
         {Options(), kExact, Options{.defuse = false, .direct = true}}) {
      const bool is_advised =
          LastLine(file, options).find("--salvage") != std::string::npos;
      options.salvage = true;
      EXPECT_EQ(is_advised, Sanitized(file.bytes, options).report.accepted());
    }
  }
  EXPECT_EQ(LastLine(too_large), "a: rejected\n");
}

TEST(SalvageAdvice, HeedsTheLimitsAndItsOwnCost) {
  const auto is_advised = [](const File& file, const Options& options) {
    const Report report = Check(MemorySource(file.bytes), options).value();
    const Diagnostic* cut = report.Find(kPixelsTruncated);
    EXPECT_NE(cut, nullptr);
    for (const Diagnostic& each : report.diagnostics) {
      EXPECT_TRUE(each.refuses || !each.salvageable);
    }
    return cut != nullptr && cut->salvageable;
  };
  // 18 MB, which is tried only for a file that has a 64th of it.
  File large = Build(MakeBitmap()).Set("biWidth", 4000).Set("biHeight", 1500);
  large.bytes.resize(280000);
  EXPECT_FALSE(is_advised(large, {}));
  large.bytes.resize(290000);
  EXPECT_TRUE(is_advised(large, {}));

  const File alpha =
      Build(MakeBitmap({124, 32, kBitfields, kMasks8888})).Truncate(600);
  EXPECT_FALSE(is_advised(alpha, {.limits = {.max_output_size = 669}}));
  const File cut_mask = BuildIco({MakeIconMember(24, 64, 2)})
                            .Put(62 + 384, ToBytes("<script>"))
                            .Truncate(62 + 384 + 10);
  EXPECT_FALSE(is_advised(cut_mask, {.ico = true, .defuse = false}));

  // Salvage would give the mask, but nothing decodes the colours.
  Icon icon = MakeIcon(Container::kColourIcon, {40, 24}, 2, 1);
  icon.colour = {
      .form = {40, 32, kPng}, .width = 2, .height = 1, .data = Bytes(8)};
  EXPECT_FALSE(is_advised(Build(icon).Add("bfOffBits", 4), {}));
}

std::vector<Payload> PayloadsListedFor(const File& file, Options options = {}) {
  options.defuse = false;
  return ExpectThat(file, options).report().payloads;
}

TEST(Payloads, ThatOnlyTheOutputSpellsAreTracedToTheirBytes) {
  using List = std::vector<Payload>;
  EXPECT_EQ(PayloadsListedFor(Build(MakeBitmap({.bits = 32}, 8, 1))
                                  .Put(54, ToBytes("a<s.cri.pt>.%PDF-1.4\n")),
                              {.direct = true}),
            (List{{"script", 55}, {"pdf", 66}}));
  EXPECT_EQ(PayloadsListedFor(Build(MakeBitmap({.top_down = true}, 4, 2))
                                  .Put(54, ToBytes("ipt>"))
                                  .Put(74, ToBytes("<scr"))),
            (List{{"script", 74}}));

  Bitmap grey = {{40, 8, kRle8}, 10, 1, {}, GreyRamp(8)};
  RleWriter runs(8);
  for (const uint8_t index : ToBytes("  <script>")) runs.Repeat(1, index);
  grey.data = runs.EndBitmap().bytes();
  EXPECT_EQ(PayloadsListedFor(Build(grey)), (List{{"script", 1078}}));

  // It begins in a pixel that salvage fills in, after the last byte.
  grey = MakeBitmap({.bits = 8, .top_down = true}, 8, 2);
  grey.palette = GreyRamp(8);
  grey.palette[0] = grey.palette['<'];
  EXPECT_EQ(PayloadsListedFor(
                Build(grey).Put(1078, ToBytes("script>   ")).Truncate(1088),
                kSalvage),
            (List{{"script", 1087}}));
}

TEST(Payloads, InTheOutputsHeaderAreNotListedAsPixels) {
  // The width is "MZ".
  const File file = Build(MakeBitmap({}, 0x5A4D, 1))
                        .Put(18 + 60, {64, 0, 0, 0, 'P', 'E', 0, 0});
  EXPECT_EQ(Sanitized(file.bytes, kExact).report.payloads,
            (std::vector<Payload>{{"pe", 18}}));
}

TEST(Payloads, AreBlamedOnTheLastByteIfTheStreamIsEmpty) {
  const Bitmap empty = {.form = {40, 8, kRle8},
                        .width = 0x5A4D,
                        .height = 1,
                        .palette = GreyRamp(8),
                        .data = Bytes()};
  ExpectThat(Build(empty).Put(18 + 60, {64, 0, 0, 0, 'P', 'E', 0, 0}),
             {.salvage = true, .keep_palette = true})
      .Has(kRejected, kPayloadInOutput)
      .At(1077, 1);
}

TEST(Payloads, AreBlamedOnAWholeRowBesideACompressedMask) {
  Icon icon = MakeIcon(Container::kColourIcon, {64, 24}, 40, 1);
  icon.mask.form.compression = kHuffman;
  std::ranges::fill(icon.mask.samples, 0);
  const File file = Build(icon);
  const size_t row = file.Find(Part::kPixels, 1).offset;
  ExpectThat(file.Put(row, ToBytes(kScript)), kExact)
      .Has(kRejected, kPayloadInOutput)
      .At(row, 120);
}

// Gives white, but fails for a width of 4.
class FussyDecoder final : public EmbeddedDecoder {
  absl::StatusOr<EmbeddedPicture> DecodePicture(
      Compression /*format*/, absl::Span<const uint8_t> /*stream*/,
      uint32_t width, uint32_t height) const override {
    if (width == 4) return absl::InvalidArgumentError("no");
    return EmbeddedPicture{.rgba = Bytes(size_t{4} * width * height, 0xFF)};
  }
};

TEST(Payloads, AreFoundInAnIconWithAMemberThatDoesNotDecode) {
  const FussyDecoder decoder;
  const File icon = BuildIco({MakePngMember(4, 4), MakeIconMember(32, 8, 8)});
  const size_t pixels = icon.bytes.size() - 256 - 32;
  EXPECT_EQ(
      ExpectThat(icon.Put(pixels, ToBytes(kScript)),
                 {.ico = true, .defuse = false, .embedded_decoder = &decoder})
          .Has(kRejected, kPayloadInOutput)
          .At(pixels, 32)
          .diagnostic()
          .found,
      38 + (40 + 64 + 16) + 40);
}

TEST(Payloads, AreBlamedOnTheMemberOfAnIconThatHoldsThem) {
  const File icon =
      BuildIco({MakeIconMember(32, 8, 1), MakeIconMember(32, 8, 2)});
  for (const size_t member : {0U, 1U}) {
    const auto pixels =
        static_cast<size_t>(icon.Get("dwImageOffset", member) + 40);
    ExpectThat(icon.Put(pixels, ToBytes(kScript)),
               {.ico = true, .defuse = false})
        .Has(kRejected, kPayloadInOutput)
        .At(pixels, 32);
  }
}

TEST(EmbeddedPictures, HaveNoDepthToRaiseAndEndTheWorkIfTooCostly) {
  const FussyDecoder decoder;
  Bitmap jpeg = {{124, 0, kJpeg}, 1, 1};
  jpeg.data = Bytes{0xFF, 0xD8};
  EXPECT_TRUE(ExpectThat(jpeg, {.embedded_decoder = &decoder})
                  .report()
                  .output.value()
                  .changes.empty());

  // The other member is never planned, so its size is not reported.
  jpeg.width = jpeg.height = 1000;
  for (int scan = 0; scan < 2000; ++scan) {
    jpeg.data.value().insert(jpeg.data.value().end(), {0xFF, 0xDA, 0, 2});
  }
  ExpectThat(Build({MakeBitmap({124, 32, kBitfields, kMasks8888}), jpeg}),
             {.member = 0,
              .embedded_decoder = &decoder,
              .limits = {.max_output_size = 669}})
      .Is(kOverLimit, {kLimitWork});
}

TEST(Headline, SaysWhatBecomesOfTheFault) {
  const File file = Build(MakeBitmap());
  ExpectViewsSay(file.Set("bfSize", 54), {},
                 "Nothing is wrong with this file.");
  ExpectViewsSay(file.Set("biPlanes", 0), {},
                 "; the clean file is without this fault.");
  ExpectViewsSay(file.Set("bfOffBits", 20), kSalvage,
                 "; the clean file is a best effort.");
  ExpectViewsSay(file.Put(54, ToBytes(kScript)),
                 {.allow = {kPayloadInOutput}, .defuse = false},
                 "; the output keeps it, as --allow asks.");
}

TEST(Headline, SaysHowManyPicturesAreLeft) {
  ExpectViewsSay(Build({MakeBitmap({}, 2, 2), MakeBitmap({}, 3, 3)}), {},
                 "has only 1 of its 2 pictures.");
  const auto beside_a_small_member = [](uint32_t width) {
    return BuildIco(
        {{MakeBitmap({40, 32}, 2, 2)}, {MakeBitmap({40, 32}, width, 1)}});
  };
  ExpectViewsSay(beside_a_small_member(256), {.ico = true},
                 "Nothing is wrong with this file.");
  ExpectViewsSay(beside_a_small_member(257), {.ico = true},
                 "; without that option it is dropped.");
}

}  // namespace
}  // namespace bmpsan::test

// What a person is told: the headline, the payloads, the members and the
// advice.

#include <string>

#include "bmpsan/bmpsan.h"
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
  EXPECT_THAT(ToHtml(inspection, source, "a").value(),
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
  EXPECT_EQ(ExpectThat(file, UploadPreset()).report().payloads, expected);
  ExpectViewsSay(file, {}, "a PDF document, after the picture");
  ExpectViewsSay(
      file, {},
      "A RAR archive is hidden in the pixels, so the file is refused.");
  ExpectViewsSay(file, UploadPreset(),
                 "hidden in the pixels; defusing has destroyed it.");
}

TEST(Payloads, IncludeThoseThatOnlyTheOutputSpells) {
  const File file = Build(MakeBitmap({.bits = 32}, 8, 2))
                        .Put(54 + 32 + 4, ToBytes("a<s.cri.pt>."));
  EXPECT_EQ(ExpectThat(file).report().payloads,
            (std::vector<Payload>{{"script", 54 + 32 + 5}}));
}

TEST(Payloads, InCompressedPixelsAreNotTakenForOnesInTheTrailer) {
  Bitmap bitmap = MakeBitmap({.bits = 8, .compression = kRle8}, 18, 1);
  bitmap.palette = GreyRamp(8);
  RleWriter runs(8);
  for (const uint8_t index : ToBytes(kScript)) runs.Repeat(1, index);
  bitmap.data = runs.EndBitmap().bytes();
  bitmap.trailer = ToBytes(kScript);
  EXPECT_EQ(ExpectThat(bitmap)
                .Has(kRejected, kPayloadInOutput)
                .At(1078, 38)
                .report()
                .payloads,
            (std::vector<Payload>{{"php", 1078}, {"php", 1078 + 38}}));
}

TEST(Payloads, AreTheFirstSixteenWhicheverWayTheRowsAreRead) {
  File file = Build(MakeBitmap({.top_down = true}, 4, 40));
  std::vector<Payload> expected;
  for (uint64_t row = 0; row < 40; ++row) {
    file = file.Put(54 + 12 * row, ToBytes("<script>"));
    if (row < 16) expected.push_back({"script", 54 + 12 * row});
  }
  EXPECT_EQ(ExpectThat(file).report().payloads, expected);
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
                 UploadPreset(), "change a side by one pixel.");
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
  ExpectViewsSay(icon, {.ico = true},
                 "8 x 8, 4-bit: dropped, because member 1 has the same size");
  ExpectViewsSay(icon, {.ico = true},
                 "256 x 256, PNG: dropped, because it needs --decode-embedded");
  ExpectViewsSay(icon, {.ico = true},
                 "Member 2 is a PNG; --decode-embedded reads it; without that "
                 "option it is dropped.");
  EXPECT_THAT(ToText(ExpectThat(icon, {.ico = true}).report(), "a"),
              testing::HasSubstr("(dropped) [icon-member-skipped]"));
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
         {Options(), UploadPreset(), Options{.scrub = true}}) {
      const bool is_advised =
          LastLine(file, options).find("--salvage") != std::string::npos;
      options.salvage = true;
      EXPECT_EQ(is_advised, Sanitized(file.bytes, options).report.accepted());
    }
  }
  EXPECT_EQ(LastLine(too_large), "a: rejected\n");
}

}  // namespace
}  // namespace bmpsan::test

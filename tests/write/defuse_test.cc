#include <algorithm>
#include <string>

#include "support/defusing.h"
#include "support/expect.h"

namespace bmpsan::test {
namespace {

const Options kDefuse = {.defuse = true};

// Its rows count through every value.
Bitmap EveryValue(uint32_t width, uint32_t height) {
  Bitmap bitmap = MakeBitmap({}, width, height);
  uint64_t value = 0;
  for (uint64_t& sample : bitmap.samples) sample = value++ % 256 * 0x010101;
  return bitmap;
}

bool RowsHold(const Bytes& output, char value) {
  return std::count(output.begin() + 54, output.end(), value) > 0;
}

TEST(Defuse, FlipsTheSevenValuesInEveryForm) {
  for (const Form& form : AllForms()) {
    SCOPED_TRACE(NameOf(form));
    const Bitmap bitmap = MakeBitmap(form, 37, 9);
    ExpectThat(bitmap, kDefuse).Is(kValid).Shows(Defused(Shown(bitmap)));
  }
  const Bitmap all = EveryValue(256, 2);
  ExpectThat(all, kDefuse).Is(kValid).Shows(Defused(Shown(all)));
}

TEST(Defuse, WritesAPictureThatSpellsAScript) {
  const File file =
      Build(MakeBitmap({}, 20, 2)).Put(54, ToBytes("<?php echo 6*7; ?>"));
  ExpectThat(file).Has(kRejected, kPayloadInOutput).Mentions("--defuse");
  ExpectThat(file, kDefuse).Is(kRepairable, {kPayloadInInput});
}

TEST(Defuse, ComesAfterScrubbing) {
  const ExpectThat result(EveryValue(256, 16), {.scrub = true, .defuse = true});
  const Bytes& output = result.output();
  EXPECT_TRUE(std::none_of(output.begin() + 54, output.end(), IsOneOfTheSeven));
}

TEST(Defuse, DropsAResolutionThatHoldsOneOfTheSeven) {
  Bitmap bitmap = MakeBitmap();
  bitmap.x_resolution = bitmap.y_resolution = 2835;
  ExpectThat(bitmap, kDefuse).Shows(Defused(Shown(bitmap)));
  bitmap.y_resolution = 0x3F3C;
  Picture expected = Defused(Shown(bitmap));
  expected.x_resolution = expected.y_resolution = 0;
  ExpectThat(bitmap, kDefuse).Is(kValid).Shows(expected);
}

TEST(Defuse, ClearsAnImageSizeThatOpensAScriptOrATag) {
  const std::tuple<uint32_t, uint32_t, std::string> sizes[] = {
      {81, 9467, "<?#"}, {1, 0x253C / 4, "<%"}, {169, 49, "<a"}};
  for (const auto& [width, height, spelled] : sizes) {
    const Bitmap bitmap = EveryValue(width, height);
    Bytes expected = CanonicalFile(Defused(Shown(bitmap)));
    ASSERT_EQ(reinterpret_cast<const char*>(&expected[34]), spelled);
    std::fill_n(&expected[34], 4, 0);
    EXPECT_TRUE(
        SameBytes(Sanitized(Build(bitmap).bytes, kDefuse).output, expected));
    const Report again = Sanitized(expected, kDefuse).report;
    EXPECT_TRUE(again.canonical && again.diagnostics.empty());
  }
}

TEST(Defuse, TakesTheClosersTooWhereASizeOpensAScriptOrATag) {
  for (const uint32_t side : {0x3F3CU, 0x613CU, 0x7B7BU, 0x203CU}) {
    for (const Bitmap& bitmap : {EveryValue(side, 2), EveryValue(2, side)}) {
      const Bytes output = ExpectThat(bitmap, kDefuse).Is(kValid).output();
      for (const char closer : {'>', ';', '}'}) {
        EXPECT_EQ(RowsHold(output, closer), side == 0x203C) << side;  // "< "
      }
    }
  }
}

TEST(Defuse, RefusesASizeThatOpensAComment) {
  Options options = kDefuse;
  options.limits.max_side = 1 << 22;
  Bitmap bitmap = MakeBitmap({.bits = 1}, 8, 1);
  bitmap.samples.resize(bitmap.width = 0x233F3C);  // "<?#"
  const File file = Build(bitmap);
  const Sanitized refused(file.bytes, options);
  EXPECT_EQ(refused.report.verdict, kRejected);
  EXPECT_NE(refused.report.Find(kPayloadInOutput), nullptr);
  EXPECT_TRUE(refused.output.empty());
}

TEST(Defuse, MeasuresExpansionByTheRowsThatItWouldWrite) {
  // 16 MiB and one row more at 24 bits; a third of that as it is stored.
  const Bytes file = Build(MakeBitmap({.bits = 8}, 4, 1))
                         .Set("biWidth", 4096)
                         .Set("biHeight", 1366)
                         .bytes;
  const auto is_over = [&](bool defuse) {
    const Options options = {.salvage = true, .defuse = defuse};
    const Headers headers = Probe(MemorySource(file), options).value();
    return headers.diagnostics.front().code == kLimitExpansion;
  };
  EXPECT_FALSE(is_over(false));
  EXPECT_TRUE(is_over(true));
}

}  // namespace
}  // namespace bmpsan::test

#include <algorithm>
#include <string>

#include "support/defusing.h"
#include "support/expect.h"
#include "support/windows_icon.h"

namespace bmpsan::test {
namespace {

const Options kDefuse = {.defuse = true};
const Options kDefuseAnySide = [] {
  Options options = kDefuse;
  options.limits.max_side = 1 << 22;
  return options;
}();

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
  ExpectThat(file, kDefuse)
      .Is(kRepairable, {kPayloadDefused, kPayloadInInput})
      .At(54, 60)
      .Mentions("a PHP script");
}

TEST(Defuse, RecordsAnAttemptThatOnlyTheOutputWouldShow) {
  // Each pixel is a run of its own, so the input spells nothing.
  const Bytes script = ToBytes("<?php echo 6*7; ?>");
  Bitmap bitmap = MakeBitmap({.bits = 8, .compression = kRle8}, 18, 1);
  bitmap.palette = GreyRamp(8);
  bitmap.samples.assign(script.begin(), script.end());
  bitmap.data = Bytes();
  for (const uint8_t index : script) {
    bitmap.data->insert(bitmap.data->end(), {1, index});
  }
  bitmap.data->insert(bitmap.data->end(), {0, 1});
  ExpectThat(bitmap).Is(kRejected, {kPayloadInOutput});
  ExpectThat(bitmap, UploadPreset()).Is(kRepairable, {kPayloadDefused});
  ExpectThat(bitmap, DocumentsPreset()).Is(kRepairable, {kPayloadDefused});
  ExpectThat(bitmap, {.strict = true, .defuse = true})
      .Is(kRejected, {kPayloadDefused});
  // At 24 bits each letter comes three times, with or without defusing.
  ExpectThat(bitmap, {.direct = true, .defuse = true}).Is(kValid);
}

TEST(Defuse, ComesAfterScrubbing) {
  const ExpectThat result(EveryValue(256, 16), {.scrub = true, .defuse = true});
  const Bytes& output = result.output();
  EXPECT_TRUE(std::none_of(output.begin() + 54, output.end(), IsAlwaysBanned));
}

TEST(Defuse, KeepsEveryWholeNumberOfDotsPerInchBelow3900) {
  Bitmap bitmap = MakeBitmap({}, 1, 1);
  for (int32_t dpi = 1; dpi < 3900; ++dpi) {
    // Writers round down or to the nearest.
    bitmap.x_resolution = dpi * 10000 / 254;
    bitmap.y_resolution = (dpi * 10000 + 127) / 254;
    ASSERT_TRUE(SameBytes(Sanitized(Build(bitmap).bytes, kDefuse).output,
                          CanonicalFile(Defused(Shown(bitmap)))))
        << dpi;
  }
}

TEST(Defuse, DropsAResolutionThatSpellsAnOpener) {
  Bitmap bitmap = MakeBitmap();
  bitmap.x_resolution = 2835;
  bitmap.y_resolution = 0x3F3C;
  Picture expected = Defused(Shown(bitmap));
  expected.x_resolution = expected.y_resolution = 0;
  EXPECT_EQ(ExpectThat(bitmap, kDefuse)
                .Is(kValid)
                .Shows(expected)
                .report()
                .output->changes.back(),
            Change::kResolutionDropped);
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
  for (const uint32_t side : {0x253CU, 0x613CU, 0x7B7BU, 0x203CU}) {
    for (const Bitmap& bitmap : {EveryValue(side, 2), EveryValue(2, side)}) {
      const Bytes output = ExpectThat(bitmap, kDefuse).Is(kValid).output();
      for (const char closer : {'>', ';', '}'}) {
        EXPECT_EQ(RowsHold(output, closer), side == 0x203C) << side;  // "< "
      }
    }
  }
}

// A picture whose canonical file has `size` bytes and holds every value.
Bitmap WithFileSize(uint32_t size) { return EveryValue(1, (size - 54) / 4); }

std::string MissingFromRows(const Bytes& output) {
  std::string missing;
  for (int value = 0; value < 256; ++value) {
    const auto byte = static_cast<uint8_t>(value);
    if (std::find(output.begin() + 54, output.end(), byte) == output.end() &&
        !IsAlwaysBanned(byte)) {
      missing += static_cast<char>(value);
    }
  }
  return missing;
}

TEST(Defuse, TakesWhatEndsAStringOrCommentThatTheFileSizeOpens) {
  const std::string closers = "\n\r\"'/`\xE2";
  const std::string with_gb18030 = "\n\r\"'/`\xA6\xE2";
  const std::pair<uint32_t, std::string> sizes[] = {
      {0x222A, closers},         // *"
      {0x272A, closers},         // *'
      {0x602A, closers},         // *`
      {0x2F2A, closers},         // */
      {0x1022, closers},         // "
      {0x2F2F0A, with_gb18030},  // A line feed and //
      {0x2D2D0A, with_gb18030},  // A line feed and --
      {0x2D2A, ""},              // *-
      {0x232A, ""}};             // *#
  for (const auto& [size, missing] : sizes) {
    const Bytes output =
        Sanitized(Build(WithFileSize(size)).bytes, kDefuseAnySide).output;
    ASSERT_EQ(output.size(), size);
    EXPECT_EQ(MissingFromRows(output), missing) << size;
    EXPECT_TRUE(Sanitized(output, kDefuseAnySide).report.canonical) << size;
  }
}

// Version 1.1.0 wrote these files under `defuse`.
TEST(Defuse, FilesThatLackOnlyTheSevenValuesStayCanonicalWithoutIt) {
  for (const Bitmap& bitmap : {WithFileSize(0x222A), EveryValue(0x3F3C, 1)}) {
    const Bytes file = CanonicalFile(Defused(Shown(bitmap)));
    const Report report = Sanitized(file, {}).report;
    EXPECT_TRUE(report.canonical && report.diagnostics.empty());
  }
}

TEST(Defuse, RefusesASizeThatOpensPhp) {
  for (const Bitmap& bitmap : {EveryValue(0x3F3C, 1), EveryValue(1, 0x13F3C),
                               WithFileSize(0x3F3C02)}) {
    const Sanitized result(Build(bitmap).bytes, kDefuseAnySide);
    const Diagnostic* refusal = result.report.Find(kPayloadInOutput);
    ASSERT_NE(refusal, nullptr);
    EXPECT_TRUE(refusal->message.ends_with("change a side by one pixel"));
    EXPECT_TRUE(result.output.empty());
  }
}

TEST(Defuse, RefusesASizeThatOpensAComment) {
  Bitmap bitmap = MakeBitmap({.bits = 1}, 8, 1);
  bitmap.samples.resize(bitmap.width = 0x23253C);  // "<%#"
  const File file = Build(bitmap);
  const Sanitized refused(file.bytes, kDefuseAnySide);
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

TEST(DefusedIcon, MayCloseATagThatNothingOpens) {
  ExpectThat(BuildIco({MakeIconMember(24, '>', 1)}),
             {.defuse = true, .ico = true})
      .Lacks(kPayloadInOutput);
}

TEST(DefusedIcon, LosesAMaskThatSpellsAScript) {
  const File icon = BuildIco({MakeIconMember(24, 64, 2)})
                        .Put(62 + 2 * 192, ToBytes("<script>"));
  // A mask is blamed on the last row before it.
  ExpectThat(icon, {.ico = true})
      .Has(kRejected, kPayloadInOutput)
      .At(62 + 192, 192);
  ExpectThat(icon, {.defuse = true, .ico = true})
      .Has(kRepairable, kPayloadDefused);
}

TEST(Defuse, DoesNotClaimASignatureInTheHeader) {
  // From the width on, the header reads as that of a Windows program.
  const Bitmap bitmap = {
      {.bits = 4, .top_down = true}, 1, 1, {0}, {kBlack}, 0xE0, 0x10B};
  const File file =
      Build(bitmap).Set("biWidth", 0x4550).Set("biHeight", -0x14C);
  const Report report =
      Check(MemorySource(file.bytes),
            {.salvage = true, .defuse = true, .keep_indexed = true})
          .value();
  EXPECT_EQ(report.Find(kPayloadDefused), nullptr);
  const Diagnostic* refusal = report.Find(kPayloadInOutput);
  ASSERT_NE(refusal, nullptr);
  // The file lacks the first row, so its last byte is blamed.
  EXPECT_EQ(refusal->offset, report.size - 1);
  EXPECT_EQ(refusal->length, 1U);
}

}  // namespace
}  // namespace bmpsan::test

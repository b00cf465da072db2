#include <algorithm>
#include <span>
#include <string>
#include <string_view>

#include "support/defusing.h"
#include "support/expect.h"
#include "support/fake_io.h"
#include "support/windows_icon.h"

namespace bmpsan::test {
namespace {

const Options kAnySide = {.limits = {.max_side = 1 << 22}};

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

using namespace std::string_view_literals;

// Each magic number, and what becomes of it.
constexpr std::pair<std::string_view, std::string_view> kMagicNumbers[] = {
    {"PK\1\10", "QK\1\10"},   {"PK\10\1", "QK\10\1"},
    {"Rar!", "Sar!"},         {"\xBC\xAF\x27\x1C", "\xBD\xAF\x27\x1C"},
    {"PDF-", "QDF-"},         {"PILE", "QILE"},
    {"PE\0\0"sv, "QE\0\0"sv}, {"\177ELF", "\176ELF"}};

// A canonical file of black pixels, with rows of 48 bytes.
File BlackRows(uint32_t bits, uint32_t height) {
  Picture picture = {48 * 8 / bits, height};
  picture.index_bits = bits <= 8 ? bits : 0;
  picture.pixels.resize(size_t{picture.width} * height, kBlack);
  return {CanonicalFile(picture)};
}

TEST(Defuse, AgreesWithTheModelInEveryForm) {
  for (const Form& form : AllForms()) {
    SCOPED_TRACE(NameOf(form));
    const Bitmap bitmap = MakeBitmap(form, 37, 9);
    ExpectThat(bitmap).Is(kValid).Shows(bitmap);
    ExpectThat(bitmap, {.keep_indexed = false}).Is(kValid).Shows(bitmap);
    ExpectThat(bitmap, kExact).Is(kValid).Shows(bitmap);
  }
}

TEST(Defuse, MovesJustTwoValuesOfAnOrdinaryPicture) {
  const Bitmap all = EveryValue(256, 2);
  Bytes expected = ExpectThat(all, kExact).output();
  std::replace(expected.begin() + 54, expected.end(), '<', '=');
  std::replace(expected.begin() + 54, expected.end(), '{', 'z');
  EXPECT_TRUE(SameBytes(ExpectThat(all).Is(kValid).output(), expected));
}

TEST(Defuse, FlipsAMagicNumberAcrossEveryEdgeOfARowOrBand) {
  for (const uint32_t bits : {8U, 24U}) {
    const File black = BlackRows(bits, 8);
    const size_t end = black.bytes.size();
    for (const auto& [magic, flipped] : kMagicNumbers) {
      for (size_t at = end - 384; at + 4 <= end; ++at) {
        for (const size_t band_size : {0U, 1U, 192U}) {
          const Sanitized result(black.Put(at, ToBytes(magic)).bytes,
                                 {.band_size = band_size});
          ASSERT_TRUE(
              SameBytes(result.output, black.Put(at, ToBytes(flipped)).bytes));
          ASSERT_FALSE(result.report.canonical);
        }
      }
    }
  }
}

// The search of the input sees these rows as they are, but in the other order.
TEST(Defuse, FlipsAMagicNumberThatTurningTheRowsOverJoins) {
  const Bitmap black = {{}, 64, 2, std::vector<uint64_t>(128)};
  const File file = Build(black)
                        .Set("biHeight", -2)
                        .Put(54, ToBytes("r!"))
                        .Put(54 + 2 * 192 - 2, ToBytes("Ra"));
  EXPECT_EQ(Sanitized(file.bytes, {.band_size = 1}).output.at(54 + 190), 'S');
}

TEST(Defuse, RaisesTheDepthOfPackedPixelsThatSpellAMagicNumber) {
  for (const auto& [bits, raised] : {std::pair(1U, 4U), {4U, 8U}}) {
    const File black = BlackRows(bits, 2);
    const size_t second_row = black.bytes.size() - 48;
    for (const auto& [magic, flipped] : kMagicNumbers) {
      for (size_t at = second_row - 4; at <= second_row; ++at) {
        const auto depth_with = [&](std::string_view bytes) {
          return ExpectThat(black.Put(at, ToBytes(bytes))).output().at(28);
        };
        ASSERT_EQ(depth_with(magic), raised) << at;
        ASSERT_EQ(depth_with(flipped), bits) << at;
      }
    }
  }
}

TEST(Defuse, LeavesNearMissesAlone) {
  for (const std::string_view text :
       {"PK\0\1"sv, "PK\1\11"sv, "PK\11\1"sv, "rar!"sv, "\xBC\xAF\x27\x1D"sv,
        "%pdf-1.4"sv, "PILL"sv, "PE\0\1"sv, "\177ELG"sv, "PDLE"sv}) {
    const ExpectThat result(BlackRows(24, 1).Put(60, ToBytes(text)));
    EXPECT_TRUE(result.report().canonical) << text;
  }
}

TEST(Defuse, CountsPaddingAsPartOfAMagicNumber) {
  const Bitmap bitmap = {{}, 2, 1, {0, 0x455001}};
  EXPECT_EQ(ExpectThat(bitmap).Shows(bitmap).output().at(54 + 4), 'Q');
}

TEST(Defuse, FlipsAMagicNumberThatABanHasMade) {
  // The file begins BM*", which bans the backtick.
  Bitmap grey = {{40, 8}, 4, (0x222A - 1078) / 4, {'R', '`', 'r', '!'}};
  grey.palette = GreyRamp(8);
  grey.samples.insert(grey.samples.begin(), size_t{4} * (grey.height - 1), 0);
  const Bytes output = ExpectThat(grey).Shows(grey).output();
  EXPECT_EQ(Bytes(output.begin() + 1078, output.begin() + 1082),
            ToBytes("Sar!"));
}

TEST(Defuse, WritesAPictureThatSpellsAScript) {
  const File file =
      Build(MakeBitmap({}, 20, 2)).Put(54, ToBytes("<?php echo 6*7; ?>"));
  ExpectThat(file, kExact)
      .Has(kRejected, kPayloadInOutput)
      .Mentions("--defuse=false");
  ExpectThat(file)
      .Is(kRepairable, {kPayloadDefused, kPayloadInInput})
      .At(54, 5)
      .Mentions("a PHP script");
}

TEST(Defuse, WarnsOnlyOfSignaturesInThePixelData) {
  const Bytes script = ToBytes("<?php echo 6*7; ?>");
  Bitmap bitmap = MakeBitmap({.bits = 8, .compression = kRle8}, 18, 1);
  bitmap.palette = GreyRamp(8);
  bitmap.trailer = script;
  ExpectThat(bitmap).Is(kRepairable, {kPayloadInInput, kTrailingData});

  bitmap.samples.assign(script.begin(), script.end());
  bitmap.data = Bytes{0, 18};
  bitmap.data->insert(bitmap.data->end(), script.begin(), script.end());
  bitmap.data->insert(bitmap.data->end(), {0, 1});
  ExpectThat(bitmap).Has(kRepairable, kPayloadDefused).At(1078 + 2).Times(1);
}

TEST(Defuse, NeedsNoSearchToFindWhatOnlyTheOutputWouldSpell) {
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
  ExpectThat(bitmap, kExact).Is(kRejected, {kPayloadInOutput});
  EXPECT_FALSE(RowsHold(ExpectThat(bitmap, UploadPreset()).output(), '<'));
  EXPECT_EQ(ExpectThat(bitmap).Is(kValid).output().at(1078), '=');
}

TEST(Defuse, AlwaysComesAfterScrubbing) {
  for (const bool defuse : {true, false}) {
    const ExpectThat result(EveryValue(256, 16),
                            {.defuse = defuse, .scrub = true});
    EXPECT_TRUE(IsDefused(std::span(result.output()).subspan(54)));
  }
}

TEST(Decode, NeverDefusesAndRefusesNoPixels) {
  const File file = BlackRows(24, 1).Put(54, ToBytes("<?php echo 6*7; ?>"));
  for (const Options& options : {Options(), kExact, UploadPreset()}) {
    const Decoded decoded = Decode(MemorySource(file.bytes), options).value();
    EXPECT_EQ(decoded.report.verdict, kRepairable);
    EXPECT_EQ(decoded.rgba.at(2), '<');
  }
}

TEST(Decode, IsNotLimitedByAPaletteThatNoFileGets) {
  const Bitmap bitmap = MakeBitmap({40, 8}, 4, 2);
  const Options options = {.direct = true, .limits = {.max_output_size = 78}};
  EXPECT_EQ(ExpectThat(bitmap, options).Is(kValid).rgba().size(), 32);
}

TEST(Defuse, KeepsEveryWholeNumberOfDotsPerInchBelow3900) {
  Bitmap bitmap = MakeBitmap({}, 1, 1);
  for (int32_t dpi = 1; dpi < 3900; ++dpi) {
    // Writers round down or to the nearest.
    bitmap.x_resolution = dpi * 10000 / 254;
    bitmap.y_resolution = (dpi * 10000 + 127) / 254;
    ASSERT_TRUE(SameBytes(Sanitized(Build(bitmap).bytes).output,
                          CanonicalFile(DefusedMember(Shown(bitmap)))))
        << dpi;
  }
}

TEST(Defuse, DropsAResolutionThatSpellsAnOpener) {
  Bitmap bitmap = MakeBitmap();
  bitmap.x_resolution = 2835;
  bitmap.y_resolution = 0x3F3C;
  Picture expected = Shown(bitmap);
  expected.x_resolution = expected.y_resolution = 0;
  EXPECT_EQ(ExpectThat(bitmap)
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
    Bytes expected = CanonicalFile(DefusedMember(Shown(bitmap)));
    ASSERT_EQ(reinterpret_cast<const char*>(&expected[34]), spelled);
    std::fill_n(&expected[34], 4, 0);
    EXPECT_TRUE(SameBytes(Sanitized(Build(bitmap).bytes).output, expected));
    const Report again = Sanitized(expected).report;
    EXPECT_TRUE(again.canonical && again.diagnostics.empty());
  }
}

TEST(Defuse, TakesTheClosersTooWhereASizeOpensAScriptOrATag) {
  for (const uint32_t side : {0x253CU, 0x613CU, 0x7B7BU, 0x203CU}) {
    for (const Bitmap& bitmap : {EveryValue(side, 2), EveryValue(2, side)}) {
      const Bytes output = ExpectThat(bitmap).Is(kValid).output();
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
        Sanitized(Build(WithFileSize(size)).bytes, kAnySide).output;
    ASSERT_EQ(output.size(), size);
    EXPECT_EQ(MissingFromRows(output), missing) << size;
    EXPECT_TRUE(Sanitized(output, kAnySide).report.canonical) << size;
  }
}

TEST(Defuse, RefusesASizeThatOpensPhp) {
  for (const Bitmap& bitmap : {EveryValue(0x3F3C, 1), EveryValue(1, 0x13F3C),
                               WithFileSize(0x3F3C02)}) {
    const Sanitized result(Build(bitmap).bytes, kAnySide);
    const Diagnostic* refusal = result.report.Find(kPayloadInOutput);
    ASSERT_NE(refusal, nullptr);
    EXPECT_NE(refusal->message.find("change a side by one pixel"),
              std::string::npos);
    EXPECT_TRUE(result.output.empty());
  }
}

TEST(Defuse, GivesNoSinkAHeaderThatOpensPhp) {
  FakeSink full(/*can_discard=*/true, /*capacity=*/0);
  const Bytes file = Build(MakeBitmap({}, 0x3F3C, 1)).bytes;
  EXPECT_EQ(Sanitize(MemorySource(file), full).value().verdict, kRejected);
}

TEST(Defuse, RefusesASizeThatOpensAComment) {
  Bitmap bitmap = MakeBitmap({.bits = 1}, 8, 1);
  bitmap.samples.resize(bitmap.width = 0x23253C);  // "<%#"
  const File file = Build(bitmap);
  const Sanitized refused(file.bytes, kAnySide);
  EXPECT_EQ(refused.report.verdict, kRejected);
  EXPECT_NE(refused.report.Find(kPayloadInOutput), nullptr);
  EXPECT_TRUE(refused.output.empty());
}

TEST(Expansion, IsMeasuredOnTheRowsThatAreWritten) {
  // 16 MiB and one row more at 24 bits; a third of that as it is stored.
  const Bytes file = Build(MakeBitmap({.bits = 8}, 4, 1))
                         .Set("biWidth", 4096)
                         .Set("biHeight", 1366)
                         .bytes;
  const auto is_over = [&](Options options) {
    options.salvage = true;
    const Headers headers = Probe(MemorySource(file), options).value();
    return headers.diagnostics.front().code == kLimitExpansion;
  };
  EXPECT_FALSE(is_over({}));
  EXPECT_FALSE(is_over({.defuse = false, .keep_indexed = false}));
  EXPECT_TRUE(is_over({.keep_indexed = false}));
  EXPECT_TRUE(is_over({.defuse = false, .direct = true}));
  EXPECT_TRUE(is_over({.defuse = false, .scrub = true}));
}

TEST(Expansion, CountsTheAlphaThatAnIconsMaskGives) {
  // As it is stored, the mask would take a sixteenth of the output.
  Icon icon = MakeIcon(Container::kIcon, {64, 1, kHuffman}, 8, 1);
  icon.mask.form = {64, 1, kHuffman};
  icon.mask.width = 2048;
  icon.mask.height = 2 * 2049;
  icon.mask.samples.assign(size_t{2048} * icon.mask.height, 1);
  const Bytes file = Build(icon).bytes;
  for (const bool defuse : {true, false}) {
    const Report report =
        Check(MemorySource(file),
              {.defuse = defuse, .limits = {.max_expansion = 100}})
            .value();
    EXPECT_NE(report.Find(kLimitExpansion), nullptr);
  }
}

TEST(DefusedIcon, MayCloseATagThatNothingOpens) {
  ExpectThat(BuildIco({MakeIconMember(24, '>', 1)}), {.ico = true})
      .Lacks(kPayloadInOutput);
}

TEST(DefusedIcon, LosesAMaskThatSpellsAScript) {
  const File icon = BuildIco({MakeIconMember(24, 64, 2)})
                        .Put(62 + 2 * 192, ToBytes("<script>"));
  // A mask is blamed on the last row before it.
  ExpectThat(icon, {.ico = true, .defuse = false})
      .Has(kRejected, kPayloadInOutput)
      .At(62 + 192, 192);
  ExpectThat(icon, {.ico = true}).Has(kRepairable, kPayloadDefused);
}

TEST(DefusedIcon, HasNoMagicNumberThatItsMaskWouldEnd) {
  IconMember member = MakeIconMember(32, 1, 1);
  member.colour.samples = {0x45500101};
  EXPECT_EQ(ExpectThat(BuildIco({member}), {.ico = true}).output().at(62 + 2),
            'Q');
}

TEST(Defuse, GivesACleanFileWhoseResolutionSpellsAProgramsHeader) {
  Bitmap bitmap = {{}, 4, 1, {0, 0, 0x0B0000, 1}};
  bitmap.x_resolution = 'P' | 'E' << 8;
  bitmap.y_resolution = 0x14C;
  ExpectThat(bitmap).Is(kValid).Shows(bitmap);
}

}  // namespace
}  // namespace bmpsan::test

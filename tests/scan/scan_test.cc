// Every payload here is a harmless stand-in.

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

#include "support/expect.h"
#include "support/generate.h"
#include "support/odd_zips.h"

namespace bmpsan::test {
namespace {

using namespace std::string_literals;

struct StandIn {
  std::string_view kind;
  std::string bytes;
};

const std::vector<StandIn>& StandIns() {
  static const std::vector<StandIn> kStandIns = {
      {"PHP", "<?php $greeting = 1;"},
      {"PHP", "<?pHp\n$a=1;"},
      {"PHP", "<?PHP ECHO 1;"},
      {"PHP", "<?PHP $greeting = 1;"},
      {"PHP", "<?=$_GET[0]?>"},
      {"PHP", "<?= 'hello' ?>"},
      {"PHP", "<?=`date`;?>"},
      {"PHP", "<?=$name?>"},
      {"PHP", "<?=$list[a]?>"},
      {"PHP", "<?=time()?>"},
      {"PHP", "<?=ucfirst('a').'b'; ?>"},
      {"PHP", "<? echo 1; ?>"},
      {"JSP", "<%@ Page Language=\"C#\" %>"},
      {"JSP", "<%= request.getMethod() %>"},
      {"JSP", "<%= \"hello\" %>"},
      {"JSP", "<%\r\nResponse.Write 1 %>"},
      {"JSP", "<jsp:scriptlet>"},
      {"script", "<ScRiPt>1</script>"},
      {"script", "<script/src=x>"},
      {"HTML", "<!DOCTYPE HTML>"},
      {"HTML", "<html>"},
      {"HTML", "<HTML><HEAD>"},
      {"HTML", "<body onload=1>"},
      {"HTML", "<img src=x>"},
      {"HTML", "<iframe src=x>"},
      {"SVG", "<svg xmlns='x'>"},
      {"SVG", "<SVG/onload=1>"},
      {"ZIP", "PK\3\4\24\0\0\0\10\0"s + std::string(16, 1) + "\1\0\0\0a"s},
      {"ZIP", "PK\5\6\0\0\0\0\1\0\1\0\60\0\0\0"s},
      {"RAR", "Rar!\x1A\7\0"s},
      {"RAR", "Rar!\x1A\7\1\0"s},
      {"7z", "7z\xBC\xAF\x27\x1C\0\4"s},
      {"PDF", "%PDF-1.7\n"},
      {"ELF", "\177ELF\2\1\1"},
      {"PE", "MZ\x90"s + std::string(57, 0) + "\100\0\0\0PE\0\0"s},
      {"PE", "PE\0\0\x64\x86"s + std::string(18, 0) + "\x0B\2"},
  };
  return kStandIns;
}

constexpr size_t kScanPixels = 54;
constexpr size_t kScanStride = 192;

// Black, and without padding, so that any bytes can be put among its pixels.
File BlackFile(uint32_t height = 3) {
  Bitmap bitmap = MakeBitmap({}, kScanStride / 3, height);
  std::ranges::fill(bitmap.samples, 0);
  return Build(bitmap);
}

TEST(Scan, NamesWhatFollowsThePixelsAndDropsIt) {
  for (const auto& [kind, bytes] : StandIns()) {
    SCOPED_TRACE(bytes);
    Bitmap bitmap = MakeBitmap();
    bitmap.trailer = ToBytes(bytes);
    const File file = Build(bitmap);
    ExpectThat(file)
        .Is(kRepairable, {kPayloadInInput, kTrailingData})
        .At(file.Find(Part::kTrailer).offset)
        .Mentions(kind)
        .Shows(bitmap);
  }
}

TEST(Scan, RefusesExactPixelsThatSpellAStandIn) {
  for (const auto& [kind, bytes] : StandIns()) {
    SCOPED_TRACE(bytes);
    ExpectThat(BlackFile().Put(kScanPixels + 170, ToBytes(bytes)), kExact)
        .Is(kRejected, {kPayloadInOutput, kPayloadInInput})
        .Mentions(kind)
        .Mentions("--defuse");
  }
}

TEST(Scan, FindsNoStandInOnceItIsDefused) {
  for (const auto& [kind, bytes] : StandIns()) {
    SCOPED_TRACE(bytes);
    ExpectThat(BlackFile().Put(kScanPixels + 170, ToBytes(bytes)))
        .Is(kRepairable, {kPayloadDefused, kPayloadInInput})
        .At(kScanPixels + 170)
        .Mentions(kind);
  }
}

TEST(Scan, LetsNearMissesPass) {
  for (const std::string& bytes :
       {"<?="s,           "<?=@A>?>"s,      "<?=a?>"s,     "<?=abc?>"s,
        "<?=ABCDE;?>"s,   "<?='abc?>"s,     "<?=ab[c]?>"s, "<?PHP GHIJKLMN"s,
        "<?phq "s,        "<%@ABC"s,        "<%= 12 %>"s,  "<scripts"s,
        "<svg 123"s,      "<html\1"s,       "<jsp:x"s,     "PK\3\4"s,
        "PK\5\6"s,        "Rar!\x1A\7\2"s,  "%PDF-1x"s,    "%PDF-1.x"s,
        "\177ELF\1\3\1"s, "\177ELF\1\1\2"s, "MZ\x90"s,     "PE\0\0\x64\x86"s}) {
    SCOPED_TRACE(bytes);
    ExpectThat(BlackFile().Put(kScanPixels + 9, ToBytes(bytes)), kExact)
        .Is(kValid);
  }
}

TEST(Scan, SeesAcrossEveryEdgeOfABand) {
  const Bytes script = ToBytes("<?= 'hello' ?>");
  const File black = BlackFile(4);
  for (size_t at = kScanPixels; at + script.size() <= black.bytes.size();
       ++at) {
    const Report report = Sanitized(black.Put(at, script).bytes,
                                    {.defuse = false, .band_size = 1})
                              .report;
    ASSERT_EQ(report.diagnostics.size(), 2) << at;
    EXPECT_EQ(report.Find(kPayloadInInput)->offset, at);
    EXPECT_EQ(report.Find(kPayloadInOutput)->found, at);
  }
}

TEST(Scan, FindsWhatOnlyTheOutputSpells) {
  const std::string_view script = "<script>1</script>";
  Bitmap bitmap = MakeBitmap({.bits = 32}, 6, 1);
  for (size_t x = 0; x < 6; ++x) {
    bitmap.samples[x] = 0;
    for (size_t i = 0; i < 3; ++i) {
      bitmap.samples[x] |= uint64_t{static_cast<uint8_t>(script[3 * x + i])}
                           << 8 * i;
    }
  }
  ExpectThat(bitmap, kExact).Is(kRejected, {kPayloadInOutput});
}

TEST(Scan, FindsWhatTurningTheRowsOverJoins) {
  const File file =
      BlackFile(2)
          .Set("biHeight", -2)
          .Put(kScanPixels, ToBytes("ipt>"))
          .Put(kScanPixels + 2 * kScanStride - 4, ToBytes("<scr"));
  ExpectThat(file, {.defuse = false, .band_size = 1})
      .Is(kRejected, {kPayloadInOutput});
}

TEST(Scan, FindsAProgramThatALongerHeaderMovesFarEnoughIn) {
  const File os2 = Build(Bitmap{{12, 24}, 64, 2, std::vector<uint64_t>(128)})
                       .Put(26, {'M', 'Z', 0, 0, 'P', 'E'})
                       .Put(26 + 60, {4});
  ExpectThat(os2, kExact).Is(kRejected, {kPayloadInOutput});
}

TEST(Scan, CountsEachSignature) {
  ExpectThat(BlackFile().Put(kScanPixels, ToBytes("<script><script><html>")),
             kExact)
      .Has(kRejected, kPayloadInInput)
      .At(kScanPixels)
      .Times(3);
}

TEST(Scan, CountsAlikeInTheInputAndInRowsThatPassUnchanged) {
  File file = BlackFile(40);
  for (size_t at = kScanPixels + 5; at + 8 < file.bytes.size(); at += 50) {
    file = file.Put(at, ToBytes("<script>"));
  }
  for (const size_t band_size : {1U, 1000U, 0U}) {
    const Report report =
        Sanitized(file.bytes, {.defuse = false, .band_size = band_size}).report;
    ASSERT_EQ(report.diagnostics.size(), 2);
    EXPECT_EQ(report.Find(kPayloadInInput)->count, 154);
    EXPECT_EQ(report.Find(kPayloadInOutput)->count, 154);
    EXPECT_EQ(report.Find(kPayloadInOutput)->found, kScanPixels + 5);
  }
}

TEST(Scan, FindsEachOddZipHoweverItIsCut) {
  for (const OddZip& zip : OddZips()) {
    SCOPED_TRACE(zip.name);
    const File file = PictureWith(zip);
    const size_t offset =
        std::string(file.bytes.begin(), file.bytes.end()).find("PK\1\2");
    for (const size_t band_size : {1U, 500U, 0U}) {
      const Report report =
          Sanitized(file.bytes, {.defuse = false, .band_size = band_size})
              .report;
      ASSERT_EQ(report.diagnostics.size(), 2);
      EXPECT_EQ(report.Find(kPayloadInInput)->offset, offset);
      EXPECT_EQ(report.Find(kPayloadInOutput)->found, offset);
    }
  }
}

TEST(Scan, LinksAZipInRowsThatAreReadBackwards) {
  const File file = PictureWith({.entry_comment = 2000});
  const auto height = static_cast<int64_t>(file.Get("biHeight"));
  ExpectThat(file.Set("biHeight", -height), {.defuse = false, .band_size = 1})
      .Is(kRepairable, {kPayloadInInput});
}

TEST(Scan, LetsZipRecordsPassThatDoNotLeadToEachOther) {
  ExpectThat(
      PictureWith({.gap = 1, .method = 77, .size_error = 2, .offset_error = 2}))
      .Is(kValid);
}

TEST(Scan, KnowsACommentThatOpensInTheSizeFromASizeThatLooksLikeOne) {
  Bitmap bitmap = MakeBitmap();
  std::ranges::fill(bitmap.samples, 0);
  const auto with_trailer = [&bitmap](std::string_view trailer) {
    bitmap.trailer = ToBytes(trailer);
    return Build(bitmap).Put(2, ToBytes("/*"));
  };
  ExpectThat(with_trailer("*/ =1;"))
      .Has(kRepairable, kPayloadInInput)
      .At(2)
      .Mentions("JavaScript");
  ExpectThat(with_trailer("*/\x80")).Lacks(kPayloadInInput);
  ExpectThat(with_trailer("=1;")).Lacks(kPayloadInInput);
}

TEST(Scan, OnlyAllowWritesAPayloadAsItIs) {
  const File file = BlackFile().Put(kScanPixels, ToBytes("<script>"));
  EXPECT_EQ(
      Sanitized(file.bytes, {.salvage = true, .defuse = false}).report.verdict,
      kRejected);
  ExpectThat allowed(file, {.allow = {kPayloadInOutput}, .defuse = false});
  allowed.Has(kSalvaged, kPayloadInOutput);
  EXPECT_TRUE(SameBytes(allowed.output(), file.bytes));
}

// With 160 tags, about half of all draws leave none of them whole.
TEST(Scan, TheVerdictUnderScrubDoesNotDependOnTheDraw) {
  for (const size_t tags : {160U, 4000U}) {
    File file = BlackFile(200);
    for (size_t at = 0;
         at < 6 * tags && kScanPixels + at + 6 <= file.bytes.size(); at += 6) {
      file = file.Put(kScanPixels + at, ToBytes("<?php "));
    }
    const Report checked =
        Check(MemorySource(file.bytes), {.scrub = true}).value();
    EXPECT_EQ(checked.verdict, kRepairable);
    for (int run = 0; run < 20; ++run) {
      const Sanitized scrubbed(file.bytes, {.scrub = true});
      EXPECT_EQ(scrubbed.report, checked);
      EXPECT_EQ(Check(MemorySource(scrubbed.output))->verdict, kValid);
    }
  }
}

}  // namespace
}  // namespace bmpsan::test

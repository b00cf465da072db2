#include <cstdint>
#include <filesystem>
#include <string>

#include "absl/strings/escaping.h"
#include "absl/strings/str_split.h"
#include "bmpsan/bmpsan.h"
#include "cli/program.h"
#include "nlohmann/json.hpp"

namespace bmpsan::test {
namespace {

using ::testing::ContainsRegex;

class InspectCommand : public ProgramTest {
 protected:
  void SetUp() override {
    ProgramTest::SetUp();
    Put("warn", RepairableFile());
    Bitmap rle = MakeBitmap({.bits = 8, .compression = Compression::kRle8});
    rle.data = RleWriter(8).Repeat(3, 7).Delta(5, 90).EndBitmap().bytes();
    Put("rle", AsString(Build(rle).bytes));
  }
};

TEST_F(InspectCommand, PutsEachDiagnosticUnderItsField) {
  const Finished run = Bmpsan({"inspect", "warn"});
  EXPECT_EQ(run.status, 1);
  EXPECT_THAT(run.out, StartsWith("warn: 474 bytes, BM, 19 x 7, 24-bit"));
  EXPECT_THAT(run.out, ContainsRegex("0x00000002 +4 +bfSize +76[^\n]*\n +\\^ "
                                     "0x2: warning: [^\n]*file-size-mismatch"));
  EXPECT_THAT(run.out, ContainsRegex("0x00000036 +420 +pixels"));
  EXPECT_THAT(run.out, EndsWith("\nwarn: repairable\n"));
}

TEST_F(InspectCommand, ShowsEveryDiagnosticOfAnyFile) {
  for (const std::string& file :
       {std::string(), std::string("GIF89a"), ValidFile().substr(0, 20),
        ValidFile().substr(0, 54), RejectedFile(), OverLimitFile()}) {
    Put("bad", file);
    const Finished check = Bmpsan({"check", "--json", "bad"});
    const Finished text = Bmpsan({"inspect", "bad"});
    const Finished page = Bmpsan({"inspect", "--html", "bad"});
    EXPECT_EQ(text.status, check.status);
    EXPECT_EQ(page.status, check.status);
    const auto diagnostics = nlohmann::json::parse(check.out).at("diagnostics");
    EXPECT_FALSE(diagnostics.empty());
    for (const auto& diagnostic : diagnostics) {
      const std::string code = diagnostic.at("code");
      EXPECT_THAT(text.out, HasSubstr("[" + code + "]"));
      EXPECT_THAT(page.out, HasSubstr("id=\"" + code + "\""));
      EXPECT_THAT(page.out, HasSubstr("href=\"#" + code + "\"><b>"));
    }
  }
}

TEST_F(InspectCommand, JsonIsTheReportWithRangesThatCoverTheFile) {
  auto map = nlohmann::json::parse(
      Bmpsan({"inspect", "--json", "-"}, {.input = RepairableFile()}).out);
  uint64_t end = 0;
  for (const auto& range : map.at("ranges")) {
    EXPECT_EQ(range.at("offset"), end);
    end += range.at("length").get<uint64_t>();
  }
  EXPECT_EQ(end, RepairableFile().size());
  map.erase("ranges");
  EXPECT_EQ(
      map,
      nlohmann::json::parse(
          Bmpsan({"check", "--json", "-"}, {.input = RepairableFile()}).out));
}

TEST_F(InspectCommand, AMissingFileStillGetsItsJson) {
  const Finished run = Bmpsan({"inspect", "--json", "absent"});
  EXPECT_EQ(run.status, 74);
  EXPECT_TRUE(nlohmann::json::parse(run.out).contains("error"));
}

TEST_F(InspectCommand, ListsRleCommands) {
  EXPECT_THAT(Bmpsan({"inspect", "--rle", "rle"}).out,
              ContainsRegex("0x00000436 +2 +0 +0  repeat 3 of 0x07\n"
                            "0x00000438 +4 +3 +0  delta \\(5, 90\\)\n"
                            " +\\^ 0x438: error: "));
  EXPECT_THAT(Bmpsan({"inspect", "--rle", "warn"}).out,
              HasSubstr("no RLE commands"));
  const auto commands = [](const std::string& path) {
    return nlohmann::json::parse(
               Bmpsan({"inspect", "--rle", "--json", path}).out)
        .at("rle");
  };
  EXPECT_EQ(commands("rle").size(), 3);
  EXPECT_EQ(commands("rle").at(1).at("dy"), 90);
  EXPECT_TRUE(commands("warn").empty());
}

TEST_F(InspectCommand, ALongRleListArrivesWhole) {
  Bitmap bitmap =
      MakeBitmap({.bits = 8, .compression = Compression::kRle8}, 4000, 1);
  RleWriter rle(8);
  for (uint32_t x = 0; x < 4000; ++x) rle.Repeat(1, x % 2);
  bitmap.data = rle.EndBitmap().bytes();
  Put("long", AsString(Build(bitmap).bytes));
  const Finished run = Bmpsan({"inspect", "--rle", "--json", "long"});
  EXPECT_EQ(nlohmann::json::parse(run.out).at("rle").size(), 4001);
}

TEST_F(InspectCommand, ThePageKeepsNamesAndBytesAsText) {
  const std::string name = "<script>\"'&\xff";
  Put(name, ValidFile() + "<script>x</script><iframe src=x>");
  const std::string page = Bmpsan({"inspect", "--html", name}).out;
  EXPECT_THAT(page,
              HasSubstr(R"(<h1>&lt;script&gt;&quot;&#39;&amp;\xff</h1>)"));
  EXPECT_THAT(page, HasSubstr("<mark>&lt;</mark><mark>s</mark>"));
  EXPECT_THAT(page, HasSubstr("content=\"default-src 'none';"));
  EXPECT_THAT(page, Not(ContainsRegex("<script|<iframe|<link|url\\(|https?:")));
  EXPECT_THAT(page, Not(ContainsRegex("href=\"[^#]|src=\"[^d]")));
}

TEST_F(InspectCommand, ThePagesPictureIsTheFiles) {
  const Bitmap bitmap =
      MakeBitmap({124, 32, Compression::kBitfields, kMasks8888});
  Put("alpha", AsString(Build(bitmap).bytes));
  const Words halves =
      absl::StrSplit(Bmpsan({"inspect", "--html", "alpha"}).out, ";base64,");
  ASSERT_EQ(halves.size(), 2);
  std::string preview;
  ASSERT_TRUE(
      absl::Base64Unescape(halves[1].substr(0, halves[1].find('"')), &preview));
  EXPECT_EQ(Decode(MemorySource(preview)).value().rgba, ToRgba(Shown(bitmap)));
}

TEST_F(InspectCommand, ThePageDoesNotGrowWithTheFile) {
  PutHuge("huge", 2000);
  std::filesystem::resize_file("huge", 20 << 20);
  const Finished run = Bmpsan({"inspect", "--html", "huge"});
  EXPECT_THAT(run.out, HasSubstr("id=\"trailing-data\""));
  EXPECT_LT(run.out.size(), 400'000);
}

}  // namespace
}  // namespace bmpsan::test

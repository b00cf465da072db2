#include "bmpsan/json.h"

#include <algorithm>
#include <string>

#include "absl/strings/ascii.h"
#include "gtest/gtest.h"
#include "nlohmann/json.hpp"

namespace bmpsan::test {
namespace {

TEST(Json, HasTheDocumentedShape) {
  Report report;
  report.size = 1234;
  report.verdict = Verdict::kRepairable;
  report.image = {
      .header_size = 40, .width = 19, .height = 20, .bits_per_pixel = 24};
  report.diagnostics = {{Code::kFileSizeMismatch, Severity::kWarning, 2, 4,
                         "bfSize", 76, 1234, 1, "...", "recomputed"}};
  report.output = {.size = 1254, .bits_per_pixel = 24};
  EXPECT_EQ(
      ToJson(report, "a.bmp"),
      R"({"schema":1,"file":"a.bmp","size":1234,"verdict":"repairable",)"
      R"("canonical":false,"image":{"container":"BM","header_size":40,)"
      R"("width":19,"height":20,"bits_per_pixel":24,"compression":"none",)"
      R"("top_down":false},"diagnostics":[{"code":"file-size-mismatch",)"
      R"("severity":"warning","offset":2,"length":4,"field":"bfSize",)"
      R"("found":76,"expected":1234,"count":1,"message":"...",)"
      R"("action":"recomputed"}],"output":{"size":1254,"bits_per_pixel":24}})");
}

TEST(Json, LeavesOutWhatIsUnknown) {
  Report report;
  EXPECT_EQ(ToJson(report, "a"),
            R"({"schema":1,"file":"a","size":0,"verdict":"rejected",)"
            R"("canonical":false,"diagnostics":[]})");
  report.diagnostics.emplace_back();
  const auto json = nlohmann::json::parse(ToJson(report, "a"));
  for (const char* key : {"field", "found", "expected"}) {
    EXPECT_FALSE(json.at("diagnostics").at(0).contains(key));
  }
}

TEST(Json, ListsTheMembersOfAnArray) {
  Report report;
  report.members = {{.width = 16}, {.container = Container::kColourIcon}};
  report.member = 0;
  const auto json = nlohmann::json::parse(ToJson(report, "a"));
  EXPECT_EQ(json.at("member"), 0);
  EXPECT_EQ(json.at("members").at(0).at("width"), 16);
  EXPECT_EQ(json.at("members").at(1).at("container"), "CI");
}

TEST(Json, AFailureHasAnErrorAndNoVerdict) {
  EXPECT_EQ(ToJson(absl::UnavailableError("no \xff"), "a"),
            R"({"schema":1,"file":"a","error":"no \ufffd"})");
}

TEST(Json, IsPrintableAsciiWhateverTheName) {
  std::string name = "\xc2\x9b";
  for (int byte = 0; byte < 256; ++byte) name += static_cast<char>(byte);
  const std::string text = ToJson(Report(), name);
  EXPECT_TRUE(std::ranges::all_of(text, absl::ascii_isprint));
  EXPECT_TRUE(nlohmann::json::accept(text));
}

TEST(Json, NoNameIsLost) {
  const auto good = nlohmann::json::parse(ToJson(Report(), "\u00e9\ufffd\n"));
  EXPECT_EQ(good.at("file"), "\u00e9\ufffd\n");
  EXPECT_FALSE(good.contains("file_hex"));
  const auto bad = nlohmann::json::parse(ToJson(Report(), "a\xe9"));
  EXPECT_EQ(bad.at("file"), "a\ufffd");
  EXPECT_EQ(bad.at("file_hex"), "61e9");
}

TEST(Json, AnRleCommandHasOnlyItsOwnOperands) {
  EXPECT_EQ(
      ToJson(RleCommand{RleCommand::Kind::kRepeat, 60, 2, 1, 2, 3, 7}),
      R"({"offset":60,"length":2,"kind":"repeat","x":1,"y":2,"count":3,"value":7})");
  EXPECT_EQ(
      ToJson(RleCommand{.kind = RleCommand::Kind::kDelta, .dx = 5, .dy = 9}),
      R"({"offset":0,"length":0,"kind":"delta","x":0,"y":0,"dx":5,"dy":9})");
}

}  // namespace
}  // namespace bmpsan::test

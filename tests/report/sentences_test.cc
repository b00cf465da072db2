// The sentences of the views, for reports that are made by hand.

#include <string>

#include "gmock/gmock.h"
#include "report/explain.h"
#include "support/expect.h"

namespace bmpsan::test {
namespace {

TEST(Headline, IsTheMessageIfNoListedPayloadIsAtFault) {
  Inspection inspection;
  Diagnostic& diagnostic = inspection.report.diagnostics.emplace_back();
  diagnostic.code = kPayloadInInput;
  diagnostic.offset = 2;
  diagnostic.length = 4;
  diagnostic.message = "bfSize is odd";
  inspection.report.payloads = {{"php", 1}, {"php", 6}};
  EXPECT_EQ(Headline(inspection), "bfSize is odd.");
}

TEST(Actions, AreToldInASentence) {
  Report report;
  Diagnostic diagnostic;
  diagnostic.action = "rejected";
  diagnostic.refuses = true;
  EXPECT_EQ(DescribeAction(report, diagnostic),
            "The file is refused for this.");
  diagnostic.action = "ignored";
  diagnostic.refuses = false;
  EXPECT_EQ(DescribeAction(report, diagnostic),
            "The file is not refused for this.");
  report.verdict = kRepairable;
  EXPECT_EQ(DescribeAction(report, diagnostic), "This is ignored.");
}

TEST(Actions, EachHaveASentenceOfTheirOwn) {
  Report report;
  report.verdict = kRepairable;
  for (const CodeInfo& info : Catalogue()) {
    Diagnostic diagnostic;
    diagnostic.action = info.action;
    diagnostic.refuses = info.action == "rejected";
    EXPECT_NE(DescribeAction(report, diagnostic),
              "The file is not refused for this.")
        << info.action;
  }
}

TEST(Members, OfAnIconAreDroppedForTheReasonThatFits) {
  const auto png = [](uint32_t width, uint32_t height) {
    return ImageInfo{.width = width, .height = height, .compression = kPng};
  };
  const auto expect_reason = [&](Report report, const ImageInfo& dropped,
                                 const std::string& reason) {
    report.members.push_back(dropped);
    EXPECT_THAT(DescribeMember(report, 1), testing::EndsWith(reason));
  };
  Report report;
  report.members = {{.width = 8, .height = 8}};
  expect_reason(report, png(8, 8), "the file is refused");
  report.output = OutputInfo{.members = {0}};
  expect_reason(report, {}, "its header is broken");
  expect_reason(report, png(257, 1), "--member writes it as a BMP");
  expect_reason(report, png(1, 257), "--member writes it as a BMP");
  expect_reason(report, png(8, 9), "it could not be read");
  expect_reason(report, png(9, 8), "it could not be read");
  report.members = {png(8, 8)};
  expect_reason(report, png(8, 8), "member 0 has the same size");
}

}  // namespace
}  // namespace bmpsan::test

// The sentences of the views, for reports that are made by hand. Their wording
// may change, so these test which cases they tell apart.

#include <set>
#include <string>

#include "gmock/gmock.h"
#include "report/explain.h"
#include "support/expect.h"

namespace bmpsan::test {
namespace {

using testing::HasSubstr;

TEST(Headline, IsTheMessageIfNoListedPayloadIsAtFault) {
  Inspection inspection;
  Diagnostic& diagnostic = inspection.report.diagnostics.emplace_back();
  diagnostic.code = kPayloadInInput;
  diagnostic.offset = 2;
  diagnostic.length = 4;
  diagnostic.message = "bfSize is odd";
  inspection.report.payloads = {{"php", 1}, {"php", 6}};
  EXPECT_THAT(Headline(inspection), HasSubstr(diagnostic.message));
}

TEST(Headline, CountsNoDroppedPicturesWithoutAnOutput) {
  Inspection inspection;
  inspection.report.members.resize(2);
  EXPECT_EQ(Headline(inspection), Headline(Inspection()));
  EXPECT_FALSE(IsKept(inspection.report, 0));
}

std::string SentenceFor(absl::string_view action, Verdict verdict) {
  Report report;
  report.verdict = verdict;
  Diagnostic diagnostic;
  diagnostic.action = action;
  diagnostic.refuses = action == "rejected";
  return DescribeAction(report, diagnostic);
}

TEST(Actions, EachHaveASentenceOfTheirOwn) {
  std::set<absl::string_view> actions = {"rejected", "an unknown one"};
  for (const CodeInfo& info : Catalogue()) actions.insert(info.action);
  std::set<std::string> sentences;
  for (const absl::string_view action : actions) {
    EXPECT_TRUE(sentences.insert(SentenceFor(action, kRepairable)).second)
        << action;
  }
}

// It has no clean file, so nothing was done.
TEST(Actions, AreNotToldOfARefusedFile) {
  const std::string sentence = SentenceFor("dropped", kRejected);
  EXPECT_EQ(sentence, SentenceFor("zeroed", kRejected));
  EXPECT_NE(sentence, SentenceFor("dropped", kRepairable));
  EXPECT_NE(sentence, SentenceFor("rejected", kRejected));
}

TEST(Members, OfAnIconAreDroppedForTheReasonThatFits) {
  // Member 1 is the one that is kept. What precedes the colon is the size.
  const auto reason = [](uint32_t width, uint32_t height,
                         bool refused = false) {
    Report report;
    report.members = {{.width = width, .height = height, .compression = kPng},
                      {.width = 8, .height = 8}};
    if (!refused) report.output = OutputInfo{.members = {1}};
    const std::string text = DescribeMember(report, 0);
    return text.substr(text.find(':'));
  };
  const std::string too_large = reason(257, 1);
  const std::string unreadable = reason(8, 9);
  const std::string twin = reason(8, 8);
  EXPECT_EQ(reason(1, 257), too_large);
  EXPECT_EQ(reason(9, 8), unreadable);
  EXPECT_EQ(reason(256, 256), unreadable);
  EXPECT_THAT(too_large, HasSubstr("--member"));
  EXPECT_THAT(unreadable, HasSubstr("read"));
  EXPECT_THAT(twin, HasSubstr("1"));
  const std::set<std::string> reasons = {too_large, unreadable, twin,
                                         reason(0, 0), reason(8, 8, true)};
  EXPECT_EQ(reasons.size(), 5U);
}

}  // namespace
}  // namespace bmpsan::test

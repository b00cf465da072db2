#include "report/findings.h"

#include "support/expect.h"

namespace bmpsan::test {
namespace {

TEST(RepeatedFinding, KeepsItsFirstPlaceAndStaysBeyondSalvage) {
  Findings findings(kSalvage);
  findings.Add(kPixelsTruncated, {.range = {9, 1}, .beyond_salvage = true},
               "a");
  findings.Add(kPixelsTruncated, {.range = {5, 1}}, "b");
  findings.Add(kPixelsTruncated, {.range = {5, 2}}, "c");
  EXPECT_EQ(findings.verdict(), kRejected);
  const Diagnostic diagnostic = findings.TakeDiagnostics().at(0);
  EXPECT_EQ(diagnostic.message, "b");
  EXPECT_FALSE(diagnostic.salvageable);

  Occurrences<> places;
  for (const ByteRange range : {ByteRange{9, 3}, {5, 1}, {5, 2}}) {
    places.Note({range});
  }
  EXPECT_EQ(places.first().range.end(), 6U);
}

TEST(RangeOfAFinding, HoldsNothingBeforeItNorOutsideTheFile) {
  EXPECT_FALSE((ByteRange{5, 2}.contains(4)));
  EXPECT_EQ(RestOfFile(14, 0).offset, 0U);
  EXPECT_EQ(RestOfFile(14, 0).length, 0U);
}

}  // namespace
}  // namespace bmpsan::test

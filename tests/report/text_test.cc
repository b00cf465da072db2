#include "bmpsan/text.h"

#include <set>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "gtest/gtest.h"

namespace bmpsan::test {
namespace {

Diagnostic Refusal(Code code, bool salvageable = true) {
  Diagnostic diagnostic;
  diagnostic.code = code;
  diagnostic.offset = 0x43A;
  diagnostic.message = "too far";
  diagnostic.action = "rejected";
  diagnostic.refuses = true;
  diagnostic.salvageable = salvageable;
  return diagnostic;
}

Report ReportOf(Verdict verdict, std::vector<Diagnostic> diagnostics = {}) {
  Report report;
  report.verdict = verdict;
  report.diagnostics = std::move(diagnostics);
  return report;
}

TEST(Text, HasALineForEachDiagnosticAndTheVerdict) {
  const Report report =
      ReportOf(Verdict::kRejected, {Refusal(Code::kRleDeltaOverrun)});
  EXPECT_EQ(ToText(report, "a.bmp"),
            absl::StrCat("a.bmp:0x43a: error: too far [rle-delta-overrun]\n"
                         "a.bmp: rejected; --salvage ",
                         Describe(Code::kRleDeltaOverrun).salvage, "\n"));
}

TEST(Text, CountsFurtherPlaces) {
  Diagnostic diagnostic = Refusal(Code::kRleRunOverrun);
  diagnostic.count = 3;
  EXPECT_EQ(ToText(diagnostic),
            "error: too far (and 2 more) [rle-run-overrun]");
}

TEST(Text, AdvisesSalvageOnlyIfThatWouldDo) {
  for (const Diagnostic& other :
       {Refusal(Code::kMasksOverlap, false),
        Refusal(Code::kPixelsTruncated, false),  // Denied.
        Refusal(Code::kTrailingData, false),     // Under --strict.
        Refusal(Code::kPayloadInOutput, false)}) {
    const Report report =
        ReportOf(Verdict::kRejected, {Refusal(Code::kRleRunOverrun), other});
    EXPECT_TRUE(ToText(report, "a").ends_with("\na: rejected\n"));
  }
}

TEST(Text, NamesEachRepairOnce) {
  const Diagnostic refusal = Refusal(Code::kRleRunOverrun);
  EXPECT_TRUE(ToText(ReportOf(Verdict::kRejected, {refusal, refusal}), "a")
                  .ends_with(absl::StrCat(
                      "; --salvage ", Describe(refusal.code).salvage, "\n")));
}

TEST(Text, NamesTheOutputOnlyIfThereIsOne) {
  const TextOptions options = {.written_to = "b\n"};
  EXPECT_EQ(ToText(ReportOf(Verdict::kSalvaged), "a", options),
            "a: salvaged; wrote b\\x0a\n");
  EXPECT_EQ(ToText(ReportOf(Verdict::kOverLimit), "a", options),
            "a: over-limit\n");
}

TEST(Text, ColoursOnRequest) {
  EXPECT_EQ(ToText(ReportOf(Verdict::kValid), "a", {.colour = true}),
            "\x1b[1ma:\x1b[0m \x1b[1;32mvalid\x1b[0m\n");
  for (const auto& [verdict, word] :
       {std::pair(Verdict::kSalvaged, "33msalvaged"),
        std::pair(Verdict::kRejected, "31mrejected")}) {
    EXPECT_EQ(ToText(ReportOf(verdict), "a", {.colour = true}),
              absl::StrCat("\x1b[1ma:\x1b[0m \x1b[1;", word, "\x1b[0m\n"));
  }
  Diagnostic note = Refusal(Code::kTrailingData);
  note.severity = Severity::kNote;
  EXPECT_TRUE(ToText(note, {.colour = true}).starts_with("\x1b[1;36mnote:"));
}

TEST(EscapeText, KeepsOrdinaryText) {
  const std::string text =
      "a b~ \u00a0\u00e9 \u0800\u5199\u05d0 \U0001F600\U0010FFFF";
  EXPECT_EQ(EscapeText(text), text);
}

TEST(EscapeText, EscapesControls) {
  EXPECT_EQ(EscapeText(std::string("\0\x1f\x7f\\", 4)), R"(\x00\x1f\x7f\\)");
  EXPECT_EQ(EscapeText("\xc2\x80\xc2\x9f"), "\\u{80}\\u{9f}");
  EXPECT_EQ(EscapeText("\xe2\x80\xaex\xe2\x80\xac\xe2\x80\xa8"),
            "\\u{202e}x\\u{202c}\\u{2028}");
}

TEST(EscapeText, EscapesWhatIsNotUtf8) {
  EXPECT_EQ(EscapeText("\x9b"), R"(\x9b)");
  EXPECT_EQ(EscapeText("\xc0\xaf"), R"(\xc0\xaf)");          // Overlong.
  EXPECT_EQ(EscapeText("\xe0\x9f\xbf"), R"(\xe0\x9f\xbf)");  // Overlong.
  EXPECT_EQ(EscapeText("\xed\xa0\x80"), R"(\xed\xa0\x80)");  // A surrogate.
  EXPECT_EQ(EscapeText("\xed\xbf\xbf"), R"(\xed\xbf\xbf)");
  EXPECT_EQ(EscapeText("\xf8\x90\x80\x80"), R"(\xf8\x90\x80\x80)");
  EXPECT_EQ(EscapeText("\xf4\x90\x80\x80"), R"(\xf4\x90\x80\x80)");
  EXPECT_EQ(EscapeText("\xe2\x82z\xe2\x82"), R"(\xe2\x82z\xe2\x82)");
}

TEST(EscapeText, KeepsDifferentNamesApart) {
  std::set<std::string> seen = {EscapeText(R"(\x01a)")};
  for (int pair = 0; pair < 0x10000; ++pair) {
    const std::string name = {static_cast<char>(pair >> 8),
                              static_cast<char>(pair)};
    ASSERT_TRUE(seen.insert(EscapeText(name)).second) << pair;
  }
}

}  // namespace
}  // namespace bmpsan::test

// How strict, salvage, deny and allow turn a code into a verdict.

#include <string>
#include <vector>

#include "bmpsan/text.h"
#include "gtest/gtest.h"
#include "support/expect.h"

namespace bmpsan::test {
namespace {

struct Ruling {
  Options options;
  Verdict verdict;
  Severity severity;
  bool salvageable = false;
};

void ExpectRulings(const File& file, Code code,
                   const std::vector<Ruling>& rulings) {
  int row = 0;
  for (const Ruling& ruling : rulings) {
    SCOPED_TRACE(testing::Message() << "ruling " << row++);
    ExpectThat expect(file, ruling.options);
    const Diagnostic& diagnostic =
        expect.Is(ruling.verdict, {code}).diagnostic();
    EXPECT_EQ(diagnostic.severity, ruling.severity);
    EXPECT_EQ(diagnostic.salvageable, ruling.salvageable);
    EXPECT_EQ(diagnostic.action,
              ruling.verdict == kRejected ? "rejected" : Describe(code).action);
    if (ruling.verdict != kRejected) expect.Shows(MakeBitmap());
  }
}

using enum Severity;

TEST(Policy, ForANote) {
  const Code code = kFileSizeOs2Style;
  ExpectRulings(Build(MakeBitmap()).Set("bfSize", 54), code,
                {
                    {{}, kValid, kNote},
                    {{.strict = true}, kValid, kNote},
                    {{.allow = {code}}, kValid, kNote},
                    {{.deny = {code}}, kRejected, kError},
                    {{.salvage = true, .deny = {code}}, kRejected, kError},
                });
}

TEST(Policy, ForAWarning) {
  const Code code = kPlanesNotOne;
  ExpectRulings(Build(MakeBitmap()).Set("biPlanes", 0), code,
                {
                    {{}, kRepairable, kWarning},
                    {{.salvage = true}, kRepairable, kWarning},
                    {{.deny = {kTrailingData}, .allow = {kMaskEmpty}},
                     kRepairable,
                     kWarning},
                    {{.strict = true}, kRejected, kError},
                    {{.strict = true, .salvage = true}, kRejected, kError},
                    {{.allow = {code}}, kValid, kNote},
                    {{.strict = true, .allow = {code}}, kValid, kNote},
                    {{.deny = {code}}, kRejected, kError},
                    {{.deny = {code}, .allow = {code}}, kRejected, kError},
                });
}

TEST(Policy, ForAnErrorWithASalvage) {
  const Code code = kPixelOffsetInHeaders;
  ExpectRulings(Build(MakeBitmap()).Set("bfOffBits", 20), code,
                {
                    {{}, kRejected, kError, true},
                    {{.salvage = true}, kSalvaged, kError},
                    {{.strict = true, .salvage = true}, kSalvaged, kError},
                    {{.allow = {code}}, kSalvaged, kError},
                    {{.allow = {kPixelOffsetPastEnd}}, kRejected, kError, true},
                    {{.salvage = true, .deny = {code}}, kRejected, kError},
                    {{.deny = {code}, .allow = {code}}, kRejected, kError},
                });
}

TEST(Policy, ForAnErrorWithout) {
  const Code code = kBitDepthInvalid;
  ExpectRulings(Build(MakeBitmap()).Set("biBitCount", 7), code,
                {
                    {{}, kRejected, kError},
                    {{.salvage = true}, kRejected, kError},
                    {{.allow = {code}}, kRejected, kError},
                });
}

TEST(Policy, RefusesForAFaultInTheVeryLastByte) {
  const File file = Build(MakeBitmap()).Put(473, {1});
  ExpectThat(file, {.deny = {kPaddingNotZero}})
      .Is(kRejected, {kPaddingNotZero});
}

TEST(Policy, GivesTheWorstVerdictOfAll) {
  const File file = Build(MakeBitmap()).Set("biPlanes", 0).Set("bfOffBits", 20);
  ExpectThat(file, kSalvage)
      .Is(kSalvaged, {kPlanesNotOne, kPixelOffsetInHeaders});
  ExpectThat(file, {.strict = true, .salvage = true})
      .Is(kRejected, {kPlanesNotOne, kPixelOffsetInHeaders});
}

TEST(Wording, CutsOnlyWhatIsTooLongAndNamesOnlyWhatExists) {
  // NOLINTNEXTLINE(clang-analyzer-optin.core.EnumCastOutOfRange)
  EXPECT_EQ(Name(static_cast<Verdict>(5)), "");

  const std::string longest(160, 'a');
  Bitmap linked = MakeBitmap({124});
  linked.profile = ToBytes(longest);
  linked.profile_linked = true;
  EXPECT_NE(ToText(ExpectThat(linked).report(), "a").find(longest + '"'),
            std::string::npos);
}

}  // namespace
}  // namespace bmpsan::test

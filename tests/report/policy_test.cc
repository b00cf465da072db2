// How strict, salvage, deny and allow turn a code into a verdict.

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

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

constexpr char kScript[] = "<?php echo 'hello'; ?>";

TEST(Payload, OutsideThePictureIsDropped) {
  Bitmap bitmap = MakeBitmap();
  bitmap.trailer = ToBytes(kScript);
  ExpectThat(bitmap)
      .Is(kRepairable, {kPayloadInInput, kTrailingData})
      .At(474)
      .Shows(bitmap);
}

TEST(Payload, InThePictureIsWrittenOnlyIfAllowedByName) {
  const File file = Build(MakeBitmap()).Put(120, ToBytes(kScript));
  ExpectThat(file, kSalvage)
      .Is(kRejected, {kPayloadInOutput, kPayloadInInput})
      .Mentions("--scrub");
  EXPECT_EQ(ExpectThat(file, {.allow = {kPayloadInOutput}})
                .Has(kSalvaged, kPayloadInOutput)
                .output(),
            file.bytes);
}

TEST(Payload, ThatAppearsOnlyOnRewritingIsRefused) {
  Bitmap bitmap = MakeBitmap({40, 32});
  const Bytes script = ToBytes(kScript);
  for (uint32_t i = 0; i < script.size(); ++i) {
    if (i % 3 == 0) bitmap.at(i / 3, 0) = 0;
    bitmap.at(i / 3, 0) |= uint64_t{script[i]} << (8 * (i % 3));
  }
  ExpectThat(bitmap).Is(kRejected, {kPayloadInOutput});
}

TEST(Catalogue, DescribesEveryCodeInOrder) {
  ASSERT_EQ(Catalogue().size(), static_cast<size_t>(kLimitOutputSize) + 1);
  size_t index = 0;
  for (const CodeInfo& info : Catalogue()) {
    const std::string name(info.name);
    SCOPED_TRACE(name);
    EXPECT_EQ(static_cast<size_t>(info.code), index++);
    EXPECT_EQ(Describe(info.code).name, info.name);
    EXPECT_EQ(FindCode(info.name), info.code);
    EXPECT_EQ(name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789-"),
              std::string::npos);
    EXPECT_EQ(IsLimit(info.code), name.starts_with("limit-"));
    EXPECT_FALSE(info.action.empty());
    EXPECT_TRUE(std::string(info.meaning).ends_with('.'));
  }
  for (const char* unknown : {"", "not", "NOT-BMP", "not-bmp "}) {
    EXPECT_EQ(FindCode(unknown), std::nullopt);
  }
}

// Names and levels are public interface, so they are spelled out once more.
TEST(Catalogue, KeepsItsNamesAndLevels) {
  std::string notes;
  std::string warnings;
  std::string salvaged;
  std::string fatal;
  for (const CodeInfo& info : Catalogue()) {
    std::string* list = info.salvage.empty() ? &fatal : &salvaged;
    if (info.severity == kNote) list = &notes;
    if (info.severity == kWarning) list = &warnings;
    list->append(info.name.data(), info.name.size()).append(" ");
  }
  EXPECT_EQ(notes,
            "file-size-os2-style alignment-padding resolution-implausible "
            "spare-bits-set colour-under-transparency palette-unneeded "
            "palette-reserved-not-zero important-count-too-large "
            "padding-not-zero header-field-ignored profile-applied "
            "rle-pixels-skipped array-members-dropped icon-inversion-dropped ");
  EXPECT_EQ(
      warnings,
      "file-size-mismatch reserved-not-zero image-size-mismatch trailing-data "
      "gap-before-pixels last-row-padding-missing pixel-offset-wrong "
      "planes-not-one masks-on-24-bit mask-empty alpha-all-zero "
      "palette-too-large palette-truncated index-out-of-range profile-dropped "
      "profile-linked profile-out-of-bounds rle-run-into-padding "
      "rle-end-missing payload-in-input ");
  EXPECT_EQ(salvaged,
            "pixels-truncated pixel-offset-in-headers pixel-offset-past-end "
            "compression-depth-mismatch top-down-compressed palette-missing "
            "rle-run-overrun rle-delta-overrun rle-rows-overrun "
            "huffman-invalid array-chain-invalid ");
  EXPECT_EQ(fatal,
            "not-bmp header-truncated header-size-unknown dimensions-invalid "
            "bit-depth-invalid compression-unsupported mask-not-contiguous "
            "masks-overlap mask-too-wide member-not-found icon-mask-invalid "
            "embedded-image embedded-image-invalid payload-in-output "
            "limit-input-size limit-side "
            "limit-pixels limit-expansion limit-members limit-output-size ");
}

}  // namespace
}  // namespace bmpsan::test

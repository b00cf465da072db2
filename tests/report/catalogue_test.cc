#include <cstddef>
#include <optional>
#include <string>

#include "gtest/gtest.h"
#include "support/expect.h"

namespace bmpsan::test {
namespace {

TEST(Catalogue, DescribesEveryCodeInOrder) {
  ASSERT_EQ(Catalogue().size(), static_cast<size_t>(kProfileNotApplied) + 1);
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
    if (info.severity == Severity::kNote) list = &notes;
    if (info.severity == Severity::kWarning) list = &warnings;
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
      "rle-end-missing payload-in-input embedded-image-flawed rows-not-padded "
      "masks-missing icon-entry-mismatch icon-member-skipped payload-defused "
      "icon-mask-short rle-padding-wrong ");
  EXPECT_EQ(
      salvaged,
      "pixels-truncated pixel-offset-in-headers pixel-offset-past-end "
      "compression-depth-mismatch top-down-compressed palette-missing "
      "rle-run-overrun rle-delta-overrun rle-rows-overrun "
      "huffman-invalid array-chain-invalid embedded-image row-stride-wrong "
      "text-mode-damage icon-directory-invalid icon-layout-wrong "
      "profile-not-applied ");
  EXPECT_EQ(fatal,
            "not-bmp header-truncated header-size-unknown dimensions-invalid "
            "bit-depth-invalid compression-unsupported mask-not-contiguous "
            "masks-overlap mask-too-wide member-not-found icon-mask-invalid "
            "embedded-image-invalid payload-in-output "
            "limit-input-size limit-side "
            "limit-pixels limit-expansion limit-members limit-output-size "
            "limit-work ");
}

}  // namespace
}  // namespace bmpsan::test

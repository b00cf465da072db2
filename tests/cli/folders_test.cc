#include <sys/stat.h>

#include <filesystem>
#include <string>

#include "cli/program.h"

namespace bmpsan::test {
namespace {

using Folders = ProgramTest;

TEST_F(Folders, TakeFilesByExtensionOrSignatureInOrder) {
  Put("d/z.BMP", "junk");
  Put("d/sub/upload.png", ValidFile());
  Put("d/icon", AsString(Build(MakeIcon(Container::kIcon)).bytes));
  Put("d/array", AsString(Build({Member(MakeBitmap())}).bytes));
  Put("d/a.dib", ValidFile());
  Put("d/cars.txt", "BMW and other makes of car");
  Put("d/empty", "");
  Words judged;
  for (const std::string& line : Lines(Bmpsan({"check", "d/"}).out)) {
    if (line.find(":0x") == std::string::npos) judged.push_back(line);
  }
  EXPECT_THAT(judged,
              ElementsAre("d/a.dib: valid", "d/array: valid", "d/icon: valid",
                          "d/sub/upload.png: valid", "d/z.BMP: rejected"));
}

TEST_F(Folders, TakeWindowsIconsOnlyWhenAsked) {
  Put("d/a.bmp", ValidFile());
  Put("d/favicon.ICO", "junk");
  EXPECT_EQ(Bmpsan({"check", "d"}).out, "d/a.bmp: valid\n");
  EXPECT_THAT(Bmpsan({"check", "--ico", "d"}).out,
              testing::HasSubstr("d/favicon.ICO: rejected"));
}

TEST_F(Folders, SkipOtherTreatsNamedFilesAlike) {
  Put("d/broken.bmp", "junk");
  Put("d/cars.csv", "BMW,Munich,1916\nFiat,Turin,1899\nSaab,");
  Put("d/lax", "bm" + ValidFile().substr(2));
  Put("d/towns", "CITY,COUNTRY,POPULATION\nOslo,Norway,");
  Put("d/upload.png", ValidFile());
  const Finished named =
      Bmpsan({"check", "--skip-other", "d/broken.bmp", "d/cars.csv", "d/lax",
              "d/towns", "d/upload.png"});
  EXPECT_THAT(named.err, StartsWith("3 files: 1 valid, 2 rejected\n"));
  EXPECT_EQ(named.out, Bmpsan({"check", "d"}).out);

  const Finished none = Bmpsan({"check", "-q", "--skip-other", "d/towns"});
  EXPECT_EQ(none.status, 0);
  EXPECT_THAT(none.out + none.err, IsEmpty());
  EXPECT_EQ(Bmpsan({"check", "--skip-other", "absent"}).status, 74);
  EXPECT_EQ(Bmpsan({"check", "--skip-other", "-"}, {.input = "text"}).status,
            2);
}

TEST_F(Folders, QuietLeavesOutValidFiles) {
  Put("d/a.bmp", ValidFile());
  Put("d/b.bmp", RepairableFile());
  for (const char* format : {"--json=false", "--json"}) {
    EXPECT_EQ(Bmpsan({"check", format, "--quiet", "d"}).out,
              Bmpsan({"check", format, "d/b.bmp"}).out);
  }
}

TEST_F(Folders, EndWithASummaryEvenUnderJson) {
  Put("d/a.bmp", ValidFile());
  Put("d/b.bmp", RepairableFile() + "trailer");
  Put("d/c.bmp", "junk");
  Put("d/d.bmp", "junk");
  Put("d/e.bmp", ValidFile() + "trailer");
  Put("d/f.bmp", RepairableFile());
  const size_t after = 4 * ValidFile().size();
  EXPECT_THAT(
      Lines(Bmpsan({"sanitize", "--json", "--out-dir", "o", "d"}).err),
      ElementsAre("6 files: 1 valid, 3 repairable, 2 rejected",
                  "commonest codes: file-size-mismatch (3), not-bmp (2), "
                  "trailing-data (2)",
                  "4 accepted: 3 changed, " + std::to_string(after + 14) +
                      " bytes before and " + std::to_string(after) + " after"));
  EXPECT_THAT(Bmpsan({"check", "d"}).err, HasSubstr(": 3 would change, "));
}

TEST_F(Folders, TheSummaryCountsTheFilesWithEachChange) {
  Put("d/a.bmp", ValidFile());
  Put("d/b.bmp", AsString(Build(MakeBitmap({.bits = 4})).bytes));
  Put("d/c.bmp", AsString(Build(MakeBitmap({.bits = 8})).bytes));
  for (Words words : {Words{"check"}, Words{"sanitize", "--out-dir=o"}}) {
    words.insert(words.end(), {"--scrub", "d"});
    EXPECT_EQ(Lines(Bmpsan(words).err).back(),
              "changes: colours-moved (3), depth-raised (2)");
  }
}

TEST_F(Folders, SkipLinksAndSpecialFiles) {
  Put("d/a.bmp", ValidFile());
  std::filesystem::create_symlink("a.bmp", "d/link.bmp");
  std::filesystem::create_symlink(".", "d/loop");
  ASSERT_EQ(mkfifo("d/pipe.bmp", 0600), 0);
  EXPECT_EQ(Bmpsan({"check", "d"}).out, "d/a.bmp: valid\n");
}

TEST_F(Folders, SayWhenThereIsNothingToDo) {
  const Finished run = Bmpsan({"check", "."});
  EXPECT_EQ(run.status, 0);
  EXPECT_EQ(run.err, "bmpsan: found no BMP files\n");
}

TEST_F(Folders, AnyNumberOfJobsGivesTheSameReport) {
  PutHuge("d/0-slow.bmp", 2000);
  const Words kinds = {ValidFile(), RepairableFile(), RejectedFile()};
  for (size_t i = 0; i < 150; ++i) {
    Put("d/" + std::to_string(i) + ".bmp", kinds[i % 3]);
  }
  const Finished serial = Bmpsan({"check", "--json", "-j1", "d"});
  EXPECT_EQ(Lines(serial.out).size(), 151);
  EXPECT_EQ(Bmpsan({"check", "--json", "--jobs", "8", "d"}).out, serial.out);
  EXPECT_EQ(Bmpsan({"sanitize", "--json", "-j8", "--out-dir", "o", "d"}).out,
            serial.out);
  EXPECT_EQ(Tree("o").size(), 101);
}

TEST_F(Folders, OutDirKeepsTheTreeAndHasNoTraceOfRefusals) {
  Put("d/a.bmp", RepairableFile());
  Put("d/x/y/b.bmp", RepairableFile());
  Put("d/bad/c.bmp", RejectedFile());
  Put("e/single", RepairableFile());
  EXPECT_EQ(Bmpsan({"sanitize", "--out-dir", "new/o", "d", "e/single"}).status,
            2);
  EXPECT_THAT(Tree("new/o"),
              ElementsAre("a.bmp", "single", "x", "x/y", "x/y/b.bmp"));
  EXPECT_EQ(Get("new/o/x/y/b.bmp"), ValidFile());
}

TEST_F(Folders, TwoInputsWithOneNameStopTheRunBeforeItStarts) {
  Put("d/a.bmp", ValidFile());
  Put("e/a.bmp", ValidFile());
  const Finished run = Bmpsan({"sanitize", "--out-dir", "o", "d", "e/a.bmp"});
  EXPECT_EQ(run.status, 64);
  EXPECT_THAT(run.err, HasSubstr("d/a.bmp and e/a.bmp would both be written"));
  EXPECT_FALSE(std::filesystem::exists("o"));
}

TEST_F(Folders, NoOutputReplacesAnotherInput) {
  Put("d/a.bmp", RepairableFile());
  Put("d/d/a.bmp", ValidFile());
  const Finished run = Bmpsan({"sanitize", "--out-dir", ".", "d"});
  EXPECT_EQ(run.status, 64);
  EXPECT_THAT(run.err, HasSubstr("would replace the input d/a.bmp"));
  EXPECT_EQ(Get("d/a.bmp"), RepairableFile());
}

TEST_F(Folders, AHardLinkToAnotherInputMayBeReplaced) {
  Put("d/a.bmp", RepairableFile());
  Put("d/b.bmp", ValidFile() + "trailer");
  std::filesystem::create_directory("o");
  std::filesystem::create_hard_link("d/b.bmp", "o/a.bmp");
  EXPECT_EQ(Bmpsan({"sanitize", "--out-dir", "o", "d"}).status, 0);
  EXPECT_EQ(Get("o/a.bmp"), ValidFile());
  EXPECT_EQ(Get("d/b.bmp"), ValidFile() + "trailer");
}

TEST_F(Folders, AnOutDirInsideTheInputIsNotSearched) {
  Put("d/a.bmp", RepairableFile());
  for (int run = 0; run < 2; ++run) {
    EXPECT_EQ(Bmpsan({"sanitize", "--out-dir", "d/o", "d"}).status, 0);
    EXPECT_THAT(Tree("d"), ElementsAre("a.bmp", "o", "o/a.bmp"));
  }
}

TEST_F(Folders, AnOutDirThatIsTheInputWorksInPlace) {
  Put("d/x/a.bmp", RepairableFile());
  EXPECT_EQ(Bmpsan({"sanitize", "--out-dir", "d", "d"}).status, 0);
  EXPECT_EQ(Get("d/x/a.bmp"), ValidFile());
}

TEST_F(Folders, NothingIsWrittenThroughWhatLiesInTheOutDir) {
  for (const char* path : {"d/a.bmp", "d/b.bmp", "d/x/a.bmp", "d/z.bmp"}) {
    Put(path, ValidFile());
  }
  Put("elsewhere/a.bmp", "precious");
  std::filesystem::create_directory("o");
  std::filesystem::create_symlink("../elsewhere/a.bmp", "o/a.bmp");
  std::filesystem::create_symlink("../elsewhere", "o/x");
  ASSERT_EQ(mkfifo("o/b.bmp", 0600), 0);
  Put("d/y.bmp", ValidFile());
  std::filesystem::create_symlink("../d/z.bmp", "o/y.bmp");
  const Finished run = Bmpsan({"sanitize", "--out-dir", "o", "d"});
  EXPECT_EQ(run.status, 74);
  EXPECT_THAT(run.err, HasSubstr("5 files: 1 valid, 4 failed\n"));
  EXPECT_EQ(Get("elsewhere/a.bmp"), "precious");
}

}  // namespace
}  // namespace bmpsan::test

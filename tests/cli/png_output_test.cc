// How the program names, and refuses to name, the PNGs that it writes.

#include "cli/program.h"

namespace bmpsan::test {
namespace {

using PngOutput = ProgramTest;

constexpr char kPngSignature[] = "\x89PNG";

TEST_F(PngOutput, GoesByTheEndingUnlessAFormatIsGiven) {
  Put("a.bmp", ValidFile());
  ASSERT_EQ(Bmpsan({"sanitize", "a.bmp", "b.PNG"}).status, 0);
  EXPECT_THAT(Get("b.PNG"), StartsWith(kPngSignature));
  EXPECT_EQ(Bmpsan({"sanitize", "--format", "png", "a.bmp", "-"}).out,
            Get("b.PNG"));
  ASSERT_EQ(Bmpsan({"sanitize", "--format=bmp", "a.bmp", "c.png"}).status, 0);
  EXPECT_EQ(Get("c.png"), ValidFile());

  const Finished mistake = Bmpsan({"check", "--format=gif", "a.bmp"});
  EXPECT_EQ(mistake.status, 64);
  EXPECT_THAT(mistake.err, HasSubstr("the formats are bmp and png"));
}

TEST_F(PngOutput, HasOneReportWithTheRealSize) {
  Put("a.bmp", RepairableFile());
  const std::string report =
      Bmpsan({"sanitize", "--json", "a.bmp", "a.png"}).out;
  EXPECT_THAT(report, HasSubstr(R"("output":{"format":"png","size":)" +
                                std::to_string(Get("a.png").size()) + ","));
  EXPECT_EQ(Bmpsan({"check", "--json", "--format=png", "a.bmp"}).out, report);
}

TEST_F(PngOutput, RenamesFilesUnderOutDir) {
  for (const char* name : {"a.bmp", "b.DIB", "c.001", "d.png", "sub/e"}) {
    Put(std::string("in/") + name, ValidFile());
  }
  const Words command = {"sanitize", "--format=png", "--out-dir=out", "in"};
  ASSERT_EQ(Bmpsan(command).status, 0);
  for (const char* name : {"a", "b", "c.001", "d", "sub/e"}) {
    EXPECT_THAT(Get(std::string("out/") + name + ".png"),
                StartsWith(kPngSignature));
  }

  Put("in/a.dib", ValidFile());
  const Finished clash = Bmpsan(command);
  EXPECT_EQ(clash.status, 64);
  EXPECT_THAT(clash.err, HasSubstr("would both be written to out/a.png"));
}

TEST_F(PngOutput, NeverTakesTheNameOfItsInput) {
  Put("a.bmp", ValidFile());
  for (const char* option : {"--strict", "--member=0"}) {
    const Finished run =
        Bmpsan({"sanitize", "--format=png", option, "a.bmp", "a.bmp"});
    EXPECT_EQ(run.status, 74);
    EXPECT_THAT(run.err, HasSubstr("another kind of file"));
    EXPECT_EQ(Get("a.bmp"), ValidFile());
  }
}

TEST_F(PngOutput, KeepsAnotherPngThatLiesBesideItsInput) {
  Put("in/a.bmp", ValidFile());
  Put("in/a.png", "an original");
  const Words command = {"sanitize", "--format=png", "--out-dir=in", "in"};
  EXPECT_EQ(Bmpsan(command).status, 74);
  EXPECT_EQ(Get("in/a.png"), "an original");

  Words with_backup = command;
  with_backup.emplace_back("--backup-dir=old");
  EXPECT_EQ(Bmpsan(with_backup).status, 0);
  EXPECT_EQ(Get("old/a.png"), "an original");
  EXPECT_THAT(Get("in/a.png"), StartsWith(kPngSignature));
  EXPECT_EQ(Get("in/a.bmp"), ValidFile());
  EXPECT_EQ(Bmpsan(command).status, 0);  // The same bytes lose nothing.
}

}  // namespace
}  // namespace bmpsan::test

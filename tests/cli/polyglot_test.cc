// A real archive inside a real picture, as its real readers see it.

#include <string>

#include "cli/program.h"
#include "support/generate.h"
#include "support/odd_zips.h"

namespace bmpsan::test {
namespace {

class Polyglot : public ProgramTest {
 protected:
  void SetUp() override {
    ProgramTest::SetUp();
    Put("note.txt", "a harmless stand-in\n");
    ASSERT_EQ(Tool({"zip", "note.zip", "note.txt"}).status, 0);
  }

  static bool ListsTheNote(const std::string& path) {
    return Tool({"unzip", "-l", path}).out.find("note.txt") !=
           std::string::npos;
  }
};

TEST_F(Polyglot, AZipAfterThePixelsIsReportedAndDropped) {
  Put("both.bmp", ValidFile() + Get("note.zip"));
  ASSERT_EQ(Tool({"zip", "--adjust-sfx", "both.bmp"}).status, 0);
  EXPECT_TRUE(ListsTheNote("both.bmp"));

  const Finished run = Bmpsan({"sanitize", "both.bmp", "clean.bmp"});
  EXPECT_EQ(run.status, 0);
  EXPECT_THAT(run.err, HasSubstr("ZIP or JAR archive at offset 474"));
  EXPECT_FALSE(ListsTheNote("clean.bmp"));
  EXPECT_EQ(Get("clean.bmp"), ValidFile());
}

TEST_F(Polyglot, AZipInThePixelsIsDefusedWithNoOptions) {
  const File picture = Build(MakeBitmap({}, 20, 20));
  Put("both.bmp", AsString(picture.Put(600, ToBytes(Get("note.zip"))).bytes));
  EXPECT_TRUE(ListsTheNote("both.bmp"));

  const Finished run = Bmpsan({"sanitize", "both.bmp", "clean.bmp"});
  EXPECT_EQ(run.status, 0);
  EXPECT_THAT(run.err, HasSubstr("[payload-defused]"));
  EXPECT_EQ(Bmpsan({"check", "clean.bmp"}).status, 0);
  EXPECT_FALSE(ListsTheNote("clean.bmp"));
}

// Each prints the archive's one file.
Words ReadingCommand(ZipReader reader, const std::string& path) {
  switch (reader) {
    case ZipReader::kUnzip:
      return {"unzip", "-p", path};
    case ZipReader::kPython:
      return {"python3", "-c",
              "import sys, zipfile\n"
              "archive = zipfile.ZipFile(sys.argv[1])\n"
              "print(archive.read(archive.infolist()[0]).decode())",
              path};
    case ZipReader::kSevenZip:
      return {"7z", "e", "-so", path};
    case ZipReader::kJava:
      return {"sh", "-c", "jar xf \"$0\" note.txt && cat note.txt", path};
  }
  return {};
}

class OddZipInThePixels : public ProgramTest,
                          public testing::WithParamInterface<OddZip> {};

TEST_P(OddZipInThePixels, OpensOnlyIfItIsExactAndAllowed) {
  Put("both.bmp", AsString(PictureWith(GetParam()).bytes));
  ASSERT_EQ(Bmpsan({"sanitize", "both.bmp", "clean.bmp"}).status, 0);
  EXPECT_THAT(Tool(ReadingCommand(GetParam().reader, "clean.bmp")).out,
              Not(HasSubstr(kZippedNote)));

  const Finished refused =
      Bmpsan({"sanitize", "--defuse=false", "both.bmp", "kept.bmp"});
  EXPECT_EQ(refused.status, 2);
  EXPECT_THAT(refused.err, HasSubstr("ZIP or JAR archive"));
  EXPECT_THAT(refused.err, HasSubstr("[payload-in-output]"));

  ASSERT_EQ(Bmpsan({"sanitize", "--defuse=false", "--allow",
                    "payload-in-output", "both.bmp", "kept.bmp"})
                .status,
            0);
  EXPECT_TRUE(Get("kept.bmp") == Get("both.bmp"));
  const Finished read = Tool(ReadingCommand(GetParam().reader, "kept.bmp"));
  constexpr int kNotInstalled = 127;
  if (read.status == kNotInstalled) GTEST_SKIP() << read.err;
  EXPECT_THAT(read.out, HasSubstr(kZippedNote)) << read.err;
}

INSTANTIATE_TEST_SUITE_P(Polyglot, OddZipInThePixels,
                         testing::ValuesIn(OddZips()),
                         [](const auto& zip) { return zip.param.name; });

}  // namespace
}  // namespace bmpsan::test

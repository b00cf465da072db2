// A real archive inside a real picture, as the real `unzip` sees it.

#include <string>

#include "cli/program.h"
#include "support/generate.h"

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

TEST_F(Polyglot, AZipInThePixelsIsRefusedUntilItIsScrubbed) {
  const File picture = Build(MakeBitmap({}, 20, 20));
  Put("both.bmp", AsString(picture.Put(600, ToBytes(Get("note.zip"))).bytes));
  EXPECT_TRUE(ListsTheNote("both.bmp"));

  const Finished refused = Bmpsan({"sanitize", "both.bmp", "clean.bmp"});
  EXPECT_EQ(refused.status, 2);
  EXPECT_THAT(refused.err, HasSubstr("[payload-in-output]"));
  EXPECT_EQ(Bmpsan({"sanitize", "--scrub", "both.bmp", "clean.bmp"}).status, 0);
  EXPECT_EQ(Bmpsan({"check", "clean.bmp"}).status, 0);
  EXPECT_FALSE(ListsTheNote("clean.bmp"));
}

}  // namespace
}  // namespace bmpsan::test

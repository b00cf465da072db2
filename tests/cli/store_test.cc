// Cleaning a folder in place, with and without backups.

#include <fcntl.h>
#include <linux/capability.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/xattr.h>

#include <array>
#include <chrono>
#include <filesystem>
#include <string>

#include "cli/files.h"
#include "cli/program.h"
#include "support/windows_icon.h"

namespace bmpsan::test {
namespace {

namespace fs = std::filesystem;

class Store : public ProgramTest {
 protected:
  void SetUp() override {
    ProgramTest::SetUp();
    Put("s/x/a.bmp", RepairableFile());
    fs::last_write_time("s/x/a.bmp", long_ago_);
  }

  static Finished Clean(Words options = {}, const Launch& launch = {}) {
    options.insert(options.begin(), {"sanitize", "--out-dir", "s", "s"});
    return Bmpsan(options, launch);
  }

  static struct stat Stat(const char* path) {
    struct stat info = {};
    EXPECT_EQ(stat(path, &info), 0) << path;
    return info;
  }

  const fs::file_time_type long_ago_ = std::chrono::floor<std::chrono::seconds>(
      fs::file_time_type::clock::now() - std::chrono::hours(1000));
};

TEST_F(Store, ACanonicalFileIsLeftAlone) {
  ASSERT_EQ(Clean().status, 0);
  fs::create_hard_link("s/x/a.bmp", "pin");  // Its inode cannot be used again.
  const cli::FileInfo before = cli::InfoAt("s/x/a.bmp").value();
  EXPECT_EQ(Clean({"--backup-dir", "b"}).err, "s/x/a.bmp: valid\n");
  EXPECT_EQ(Bmpsan({"sanitize", "s/x/a.bmp", "s/x/a.bmp"}).status, 0);
  EXPECT_TRUE(cli::SameVersion(before, cli::InfoAt("s/x/a.bmp").value()));
  EXPECT_THAT(Tree("b"), IsEmpty());
}

TEST_F(Store, AChangeFarIntoAFileIsNotMissed) {
  PutHuge("huge", 400);
  ASSERT_EQ(Bmpsan({"sanitize", "huge", "huge"}).status, 0);
  std::string dirty = Get("huge");
  dirty.back() = '<';
  Put("s/x/a.bmp", dirty);
  ASSERT_EQ(Clean({"--defuse", "--backup-dir", "b"}).status, 0);
  EXPECT_EQ(Get("s/x/a.bmp").back(), '=');
  EXPECT_TRUE(Get("b/x/a.bmp") == dirty);
}

TEST_F(Store, UserAttributesAreKept) {
  if (setxattr("s/x/a.bmp", "user.origin", "a\0b", 3, 0) != 0) {
    GTEST_SKIP() << "this file system has no user attributes";
  }
  ASSERT_EQ(Clean({"--backup-dir", "b"}).status, 0);
  for (const char* path : {"s/x/a.bmp", "b/x/a.bmp"}) {
    std::string value(3, '-');
    EXPECT_EQ(getxattr(path, "user.origin", value.data(), value.size()), 3);
    EXPECT_EQ(value, std::string("a\0b", 3));
  }
}

TEST_F(Store, TimesAreKeptOnRequest) {
  ASSERT_EQ(Clean({"--keep-times"}).status, 0);
  EXPECT_EQ(Get("s/x/a.bmp"), ValidFile());
  EXPECT_EQ(fs::last_write_time("s/x/a.bmp"), long_ago_);
  ASSERT_EQ(Clean({"--scrub"}).status, 0);
  EXPECT_GT(fs::last_write_time("s/x/a.bmp"), long_ago_);
}

TEST_F(Store, BackupsAreExactPrivateAndNeverOverwritten) {
  fs::permissions("s/x/a.bmp", fs::perms{0640});
  Put("s/refused.bmp", RejectedFile());
  EXPECT_EQ(Clean({"--backup-dir", "b/"}).status, 2);
  Put("s/x/a.bmp", ValidFile() + "second");
  EXPECT_EQ(Clean({"--backup-dir", fs::absolute("b")}).status, 2);
  EXPECT_THAT(Tree("b"), ElementsAre("x", "x/a.bmp", "x/a.bmp.~1~"));
  EXPECT_EQ(Get("b/x/a.bmp"), RepairableFile());
  EXPECT_EQ(Get("b/x/a.bmp.~1~"), ValidFile() + "second");
  EXPECT_EQ(Get("s/x/a.bmp"), ValidFile());
  EXPECT_EQ(fs::last_write_time("b/x/a.bmp"), long_ago_);
  EXPECT_EQ(fs::status("b/x/a.bmp").permissions(), fs::perms{0640});
  EXPECT_EQ(fs::status("b").permissions(), fs::perms{0700});
}

TEST_F(Store, BackupsInsideTheStoreAreNotSearched) {
  for (int run = 0; run < 2; ++run) {
    EXPECT_EQ(Clean({"--backup-dir", "s/b"}).status, 0);
    EXPECT_THAT(Tree("s/b"), ElementsAre("x", "x/a.bmp"));
    EXPECT_EQ(Get("s/b/x/a.bmp"), RepairableFile());
  }
}

TEST_F(Store, AMistakeInTheBackupFolderStopsTheRun) {
  for (const char* folder : {"", "s", "s/.", "."}) {
    EXPECT_EQ(Clean({"--backup-dir", folder}).status, 64) << folder;
  }
  EXPECT_EQ(Bmpsan({"sanitize", "--backup-dir=o/x", "--out-dir=o", "s"}).status,
            64);
  EXPECT_EQ(Bmpsan({"sanitize", "--backup-dir=b", "s/x/a.bmp", "o"}).status,
            64);
  EXPECT_THAT(Tree(), ElementsAre("s", "s/x", "s/x/a.bmp"));
  EXPECT_EQ(Get("s/x/a.bmp"), RepairableFile());
}

TEST_F(Store, NoBackupIsWrittenThroughALink) {
  fs::create_directory("elsewhere");
  fs::create_directory("b");
  fs::create_symlink("../elsewhere", "b/x");
  fs::create_symlink("../elsewhere", "s/b");
  for (const char* folder : {"b", "s/b", "s/b/", "./s/b/deeper"}) {
    EXPECT_EQ(Clean({"--backup-dir", folder}).status, 74) << folder;
    EXPECT_EQ(Get("s/x/a.bmp"), RepairableFile());
  }
  fs::remove("b/x");
  fs::create_directory("b/x");
  fs::create_symlink("../../elsewhere/a.bmp", "b/x/a.bmp");
  EXPECT_EQ(Clean({"--backup-dir", "b"}).status, 0);
  EXPECT_EQ(Get("b/x/a.bmp.~1~"), RepairableFile());
  EXPECT_THAT(Tree("elsewhere"), IsEmpty());
}

TEST_F(Store, AFailedBackupLeavesTheOriginal) {
  const std::string original = ValidFile() + std::string(1 << 17, 'x');
  Put("s/x/a.bmp", original);
  const auto small_disk = [] {
    const rlimit limit = {1 << 16, 1 << 16};
    setrlimit(RLIMIT_FSIZE, &limit);
  };
  const Finished run = Clean({"--backup-dir", "b"}, {.prepare = small_disk});
  EXPECT_EQ(run.status, 74);
  EXPECT_THAT(run.err, HasSubstr("back up to b/x/a.bmp: File too large"));
  EXPECT_TRUE(Get("s/x/a.bmp") == original);
  EXPECT_THAT(Tree("b"), ElementsAre("x"));
}

TEST_F(Store, AResourceForkIsKeptOnlyInTheBackup) {
  constexpr char kFork[] = "user.com.apple.ResourceFork";
  if (setxattr("s/x/a.bmp", kFork, "42", 2, 0) != 0) {
    GTEST_SKIP() << "this file system has no user attributes";
  }
  ASSERT_EQ(Clean({"--backup-dir", "b"}).status, 0);
  EXPECT_EQ(getxattr("s/x/a.bmp", kFork, nullptr, 0), -1);
  EXPECT_EQ(getxattr("b/x/a.bmp", kFork, nullptr, 0), 2);
}

TEST_F(Store, AccessTimesAreKeptOnRequest) {
  Put("s/upload", RepairableFile());
  Put("s/clean.bmp", ValidFile());
  Put("s/refused.bmp", RejectedFile());
  Put("s/text", "words");
  Words paths = {"s/x/a.bmp", "s/upload", "s/clean.bmp", "s/refused.bmp",
                 "s/text"};
  const std::array<timespec, 2> times = {{{1000, 0}, {2000, 0}}};
  for (const std::string& path : paths) {
    ASSERT_EQ(utimensat(AT_FDCWD, path.c_str(), times.data(), 0), 0);
  }
  ASSERT_EQ(Clean({"--keep-times", "--backup-dir", "b"}).status, 2);
  paths.insert(paths.end(), {"b/x/a.bmp", "b/upload"});
  for (const std::string& path : paths) {
    EXPECT_EQ(Stat(path.c_str()).st_atime, 1000) << path;
  }
}

TEST_F(Store, ABackupHasTheAccessTimeFromBeforeTheRun) {
  Put("s/upload", RepairableFile());
  const std::array<timespec, 2> times = {{{1000, 0}, {2000, 0}}};
  ASSERT_EQ(utimensat(AT_FDCWD, "s/upload", times.data(), 0), 0);
  ASSERT_EQ(Clean({"--backup-dir", "b"}).status, 0);
  EXPECT_EQ(Stat("b/upload").st_atime, 1000);
}

TEST_F(Store, WriteProtectionMattersOnlyToAFileThatNeedsAChange) {
  // Without this, root would write anyway.
  const Launch plain_user = {
      .prepare = [] { prctl(PR_CAPBSET_DROP, CAP_DAC_OVERRIDE, 0, 0, 0); }};
  for (const char* path : {"s/x/a.bmp", "s/x"}) {
    for (const auto& [file, status] :
         {std::pair(ValidFile(), 0), std::pair(RejectedFile(), 2),
          std::pair(RepairableFile(), 74)}) {
      Put("s/x/a.bmp", file);
      fs::permissions(path, fs::perms{0555});
      EXPECT_EQ(Clean({}, plain_user).status, status) << path;
      EXPECT_EQ(Get("s/x/a.bmp"), file);
      fs::permissions(path, fs::perms{0755});
    }
  }
}

TEST_F(Store, HardLinksAreNotTakenForOtherWriters) {
  for (int i = 0; i < 40; ++i) {
    fs::create_hard_link("s/x/a.bmp", "s/" + std::to_string(i) + ".bmp");
  }
  EXPECT_EQ(Clean({"-j8"}).status, 0);
  EXPECT_EQ(Get("s/39.bmp"), ValidFile());
}

class StoreOfIcons : public Store {
 protected:
  static void ExpectReplacedOnlyWithABackup(const File& file, Words options,
                                            const char* reason) {
    fs::remove_all("b");
    Put("s/x/a.bmp", AsString(file.bytes));
    Words named = {"sanitize", "s/x/a.bmp", "./s/x/a.bmp"};
    named.insert(named.end(), options.begin(), options.end());
    for (const Finished& run : {Clean(options), Bmpsan(named)}) {
      EXPECT_EQ(run.status, 74);
      EXPECT_THAT(run.err, HasSubstr(reason));
      EXPECT_THAT(run.err, HasSubstr("--backup-dir"));
    }
    EXPECT_TRUE(Get("s/x/a.bmp") == AsString(file.bytes));
    named[2] = "elsewhere";
    EXPECT_EQ(Bmpsan(named).status, 0);

    options.push_back("--backup-dir=b");
    EXPECT_EQ(Clean(options).status, 0);
    EXPECT_TRUE(Get("s/x/a.bmp") == Get("elsewhere"));
    EXPECT_TRUE(Get("b/x/a.bmp") == AsString(file.bytes));
  }

  const IconMember small_ = MakeIconMember(24, 16, 16);
  const File array_ =
      Build({Member(MakeBitmap()), Member(MakeBitmap({.bits = 8}))});
};

TEST_F(StoreOfIcons, NoFileBecomesAnotherKindWithoutABackup) {
  constexpr char kReason[] = "another kind of file";
  for (const Container kind :
       {Container::kIcon, Container::kPointer, Container::kColourIcon,
        Container::kColourPointer}) {
    ExpectReplacedOnlyWithABackup(Build(MakeIcon(kind)), {}, kReason);
  }
  ExpectReplacedOnlyWithABackup(array_, {}, kReason);
  ExpectReplacedOnlyWithABackup(BuildPackedDib(MakeBitmap()), {"--dib"},
                                kReason);
}

TEST_F(StoreOfIcons, NoIconLosesASizeWithoutABackup) {
  ExpectReplacedOnlyWithABackup(BuildIco({small_, MakeIconMember(1, 300, 16)}),
                                {"--ico"}, "lose member 1");
  const File broken = BuildIco({small_, MakeIconMember(24, 32, 32)})
                          .Set("dwImageOffset", 1 << 20, 1);
  ExpectReplacedOnlyWithABackup(broken, {"--ico", "--salvage"},
                                "lose member 1");
}

TEST_F(StoreOfIcons, AShallowerPictureOfTheSameSizeMayGo) {
  Put("s/x/a.bmp",
      AsString(BuildIco({MakeIconMember(4, 16, 16), small_}).bytes));
  EXPECT_EQ(Clean({"--ico"}).status, 0);
  EXPECT_EQ(Get("s/x/a.bmp").at(4), 1);  // The count of members.
}

TEST_F(StoreOfIcons, AMemberThatIsAskedForReplacesTheFile) {
  for (const File& file : {array_, BuildIco({small_, small_})}) {
    Put("s/x/a.bmp", AsString(file.bytes));
    EXPECT_EQ(Clean({"--ico", "--member=1"}).status, 0);
    EXPECT_THAT(Get("s/x/a.bmp"), StartsWith("BM"));
  }
}

}  // namespace
}  // namespace bmpsan::test

// Runs the real program, in a folder that lasts for one test.

#ifndef BMPSAN_TESTS_CLI_PROGRAM_H_
#define BMPSAN_TESTS_CLI_PROGRAM_H_

#include <sys/types.h>

#include <cstdint>
#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "support/builder.h"

namespace bmpsan::test {

using ::testing::ElementsAre;
using ::testing::EndsWith;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using ::testing::Not;
using ::testing::StartsWith;

using Words = std::vector<std::string>;

struct Launch {
  std::string input = {};  // Sent through a pipe.
  bool terminal = false;   // Both output streams go to one, read into `out`.
  // Runs in the child, just before the program.
  std::function<void()> prepare = {};
  // Runs in the parent, before it reads or writes any stream.
  std::function<void(pid_t)> meanwhile = {};
  const char* program = BMPSAN_PROGRAM;
};

struct Finished {
  int status = 0;  // The exit status, or minus the signal.
  std::string out;
  std::string err;
  int64_t peak_kib = 0;
};

std::string AsString(const Bytes& bytes);
Words Lines(const std::string& text);

// One small file for each verdict. The first two have the same picture.
std::string ValidFile();  // Canonical too.
std::string RepairableFile();
std::string RejectedFile();  // Can be salvaged.
std::string OverLimitFile();

// For `Launch::prepare`.
void Redirect(int fd, const char* path, int flags);

class ProgramTest : public ::testing::Test {
 protected:
  void SetUp() override;
  void TearDown() override;

  static Finished Bmpsan(const Words& arguments, const Launch& launch = {});

  // Runs any other program.
  static Finished Tool(const Words& command) {
    return Bmpsan(command, {.program = "/usr/bin/env"});
  }

  // Paths are relative to the test's folder, which is the current one.
  static void Put(const std::string& path, const std::string& bytes);
  // A valid black 24-bit picture that takes no room on the disk.
  static void PutHuge(const std::string& path, uint32_t side);
  static std::string Get(const std::string& path);
  // Everything below `folder`, hidden or not, in order.
  static Words Tree(const std::string& folder = ".");

 private:
  std::filesystem::path previous_;
  std::string folder_;
};

}  // namespace bmpsan::test

#endif  // BMPSAN_TESTS_CLI_PROGRAM_H_

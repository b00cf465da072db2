#include "cli/program.h"

#include <fcntl.h>
#include <pty.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstdlib>
#include <fstream>
#include <sstream>

#include "absl/strings/str_split.h"
#include "cli/files.h"
#include "support/defusing.h"

namespace bmpsan::test {
namespace {

std::string Drain(int fd) {
  std::string text;
  char buffer[4096];
  for (ssize_t got = 0; (got = read(fd, buffer, sizeof buffer)) > 0;) {
    text.append(buffer, static_cast<size_t>(got));
  }
  return text;
}

[[noreturn]] void Become(const Launch& launch, const Words& arguments) {
  for (const int signal : {SIGPIPE, SIGINT, SIGHUP, SIGTERM}) {
    std::signal(signal, SIG_DFL);
  }
  setenv("TERM", "xterm", 1);
  unsetenv("NO_COLOR");
  if (launch.prepare) launch.prepare();
  std::vector<const char*> argv = {launch.program};
  for (const std::string& argument : arguments) {
    argv.push_back(argument.c_str());
  }
  argv.push_back(nullptr);
  execv(launch.program, const_cast<char**>(argv.data()));
  _exit(127);
}

}  // namespace

std::string AsString(const Bytes& bytes) {
  return {bytes.begin(), bytes.end()};
}

Words Lines(const std::string& text) {
  return absl::StrSplit(text, '\n', absl::SkipEmpty());
}

std::string ValidFile() { return AsString(DefusedFile(Shown(MakeBitmap()))); }

std::string RepairableFile() {
  return AsString(
      Build(Store(DefusedMember(Shown(MakeBitmap())))).Set("bfSize", 76).bytes);
}

std::string RejectedFile() {
  return AsString(Build(MakeBitmap()).Truncate(200).bytes);
}

std::string OverLimitFile() {
  return AsString(Build(MakeBitmap()).Set("biWidth", 1 << 20).bytes);
}

void Redirect(int fd, const char* path, int flags) {
  dup2(open(path, flags | O_CLOEXEC), fd);
}

void ProgramTest::SetUp() {
  std::signal(SIGPIPE, SIG_IGN);
  previous_ = std::filesystem::current_path();
  folder_ = std::filesystem::temp_directory_path() / "bmpsan-test-XXXXXX";
  ASSERT_NE(mkdtemp(folder_.data()), nullptr);
  std::filesystem::current_path(folder_);
}

void ProgramTest::TearDown() {
  std::filesystem::current_path(previous_);
  std::filesystem::remove_all(folder_);
}

Finished ProgramTest::Bmpsan(const Words& arguments, const Launch& launch) {
  int in[2];
  int out[2];
  const UniqueFd err(memfd_create("err", MFD_CLOEXEC));
  EXPECT_EQ(pipe2(in, O_CLOEXEC), 0);
  EXPECT_EQ(launch.terminal
                ? openpty(&out[0], &out[1], nullptr, nullptr, nullptr)
                : pipe2(out, O_CLOEXEC),
            0);
  const pid_t child = fork();
  if (child == 0) {
    dup2(in[0], STDIN_FILENO);
    dup2(out[1], STDOUT_FILENO);
    dup2(launch.terminal ? out[1] : err.get(), STDERR_FILENO);
    Become(launch, arguments);
  }
  close(in[0]);
  close(out[1]);
  if (child < 0) std::abort();
  if (launch.meanwhile) launch.meanwhile(child);
  // The program reads all of a pipe before it writes, so this cannot deadlock.
  cli::WriteAll(in[1], launch.input);
  close(in[1]);

  Finished finished;
  finished.out = Drain(out[0]);
  close(out[0]);
  int status = 0;
  rusage usage = {};
  EXPECT_EQ(wait4(child, &status, 0, &usage), child);
  finished.status = WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status);
  finished.peak_kib = usage.ru_maxrss;
  lseek(err.get(), 0, SEEK_SET);
  finished.err = Drain(err.get());
  return finished;
}

void ProgramTest::Put(const std::string& path, const std::string& bytes) {
  std::filesystem::create_directories(
      std::filesystem::absolute(path).parent_path());
  ASSERT_TRUE(std::ofstream(path, std::ios::binary) << bytes << std::flush);
}

void ProgramTest::PutHuge(const std::string& path, uint32_t side) {
  const auto pixels = static_cast<int64_t>(Stride(side, 24) * side);
  Put(path, AsString(Build(MakeBitmap())
                         .Set("biWidth", side)
                         .Set("biHeight", side)
                         .Set("biSizeImage", pixels)
                         .Set("bfSize", 54 + pixels)
                         .Truncate(54)
                         .bytes));
  std::filesystem::resize_file(path, static_cast<uint64_t>(54 + pixels));
}

std::string ProgramTest::Get(const std::string& path) {
  const std::ifstream file(path, std::ios::binary);
  EXPECT_TRUE(file.is_open()) << path;
  std::ostringstream bytes;
  bytes << file.rdbuf();
  return bytes.str();
}

Words ProgramTest::Tree(const std::string& folder) {
  Words paths;
  for (const auto& entry :
       std::filesystem::recursive_directory_iterator(folder)) {
    paths.push_back(entry.path().lexically_relative(folder));
  }
  std::ranges::sort(paths);
  return paths;
}

}  // namespace bmpsan::test

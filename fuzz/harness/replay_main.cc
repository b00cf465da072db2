// Runs a fuzz target over files and folders, with any compiler and no engine.
//
//   any_bytes_fuzzer ROUNDS PATH...
//
// Round 0 makes the choices that a fuzzer makes, and each later one others.

#include <algorithm>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <memory>
#include <string>
#include <vector>

#include "absl/strings/numbers.h"
#include "absl/types/span.h"
#include "harness/rng.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size);

namespace {

namespace fs = std::filesystem;

std::vector<fs::path> ListFiles(absl::Span<char* const> paths) {
  std::vector<fs::path> files;
  for (const char* path : paths) {
    if (!fs::is_directory(path)) {
      files.emplace_back(path);
      continue;
    }
    for (const auto& entry : fs::recursive_directory_iterator(path)) {
      if (entry.is_regular_file()) files.push_back(entry.path());
    }
  }
  std::sort(files.begin(), files.end());
  return files;
}

bool Replay(const fs::path& path, uint64_t rounds) {
  std::ifstream file(path, std::ios::binary);
  if (!file) return false;
  const std::string text(std::istreambuf_iterator<char>(file), {});
  // A block of the exact size, so that a sanitizer sees one byte too many.
  const auto data = std::make_unique<uint8_t[]>(text.size());
  std::copy(text.begin(), text.end(), data.get());
  for (uint64_t round = 0; round < rounds; ++round) {
    bmpsan::fuzz::replay_round = round;
    LLVMFuzzerTestOneInput(data.get(), text.size());
  }
  return true;
}

}  // namespace

int main(int argc, char** argv) {  // NOLINT(bugprone-exception-escape)
  uint64_t rounds = 0;
  if (argc < 3 || !absl::SimpleAtoi(argv[1], &rounds) || rounds == 0) {
    std::fprintf(stderr, "usage: %s ROUNDS PATH...\n", argv[0]);
    return 64;
  }
  const auto files = ListFiles(absl::MakeConstSpan(argv + 2, argv + argc));
  if (!Replay("/dev/null", rounds)) return 74;  // As an engine begins.
  for (const fs::path& path : files) {
    std::fprintf(stderr, "%s\n", path.c_str());
    if (!Replay(path, rounds)) {
      std::perror("cannot read it");
      return 74;
    }
  }
  std::fprintf(stderr, "replayed %zu files\n", files.size());
  return files.empty() ? 1 : 0;
}

#include "seeds/seeds.h"

#include <filesystem>
#include <fstream>
#include <iterator>
#include <set>
#include <string>

#include "absl/strings/match.h"
#include "bmpsan/bmpsan.h"
#include "gtest/gtest.h"

namespace bmpsan::fuzz {
namespace {

namespace fs = std::filesystem;

constexpr char kAdvice[] = ": run tools/dev generate seeds";

test::Bytes Committed(const Seed& seed) {
  std::ifstream file(fs::path(BMPSAN_SEEDS) / seed.path, std::ios::binary);
  return {std::istreambuf_iterator<char>(file), {}};
}

Report CheckCommitted(const Seed& seed) {
  return Check(MemorySource(Committed(seed)), seed.options).value();
}

// Their bytes vary with the codecs' versions, so only their meaning is checked.
bool IsCodecSeed(const std::string& path) {
  return absl::StartsWith(path, "codecs/") ||
         absl::StartsWith(path, "profiles/");
}

TEST(Seeds, AreWhatTheGeneratorWrites) {
  std::set<std::string> paths;
  for (const Seed& seed : AllSeeds()) {
    EXPECT_TRUE(paths.insert(seed.path).second)
        << seed.path << " is made twice";
    if (IsCodecSeed(seed.path)) continue;
    EXPECT_TRUE(Committed(seed) == seed.bytes) << seed.path << kAdvice;
  }
  for (const auto& entry : fs::recursive_directory_iterator(BMPSAN_SEEDS)) {
    const std::string path = entry.path().lexically_relative(BMPSAN_SEEDS);
    EXPECT_TRUE(entry.is_directory() || IsCodecSeed(path) ||
                paths.contains(path))
        << path << kAdvice;
  }
}

TEST(Seeds, AreWhatTheirNamesSay) {
  for (const Seed& seed : AllSeeds()) {
    const Report report = CheckCommitted(seed);
    EXPECT_TRUE(seed.code ? report.Find(*seed.code) != nullptr
                          : report.accepted())
        << seed.path;
  }
}

TEST(Seeds, RaiseEveryCodeInTheCatalogue) {
  CodeSet raised;
  for (const Seed& seed : FaultSeeds()) {
    for (const Diagnostic& diagnostic : CheckCommitted(seed).diagnostics) {
      raised.insert(diagnostic.code);
    }
  }
  for (const CodeInfo& info : Catalogue()) {
    EXPECT_TRUE(raised.contains(info.code)) << "no seed raises " << info.name;
  }
}

}  // namespace
}  // namespace bmpsan::fuzz

// Writes the seeds into a folder.

#include <cstdio>
#include <filesystem>
#include <fstream>

#include "seeds/seeds.h"

int main(int argc, char** argv) {  // NOLINT(bugprone-exception-escape)
  if (argc != 2) {
    std::fprintf(stderr, "usage: %s FOLDER\n", argv[0]);
    return 64;
  }
  for (const bmpsan::fuzz::Seed& seed : bmpsan::fuzz::AllSeeds()) {
    const auto path = std::filesystem::path(argv[1]) / seed.path;
    std::filesystem::create_directories(path.parent_path());
    std::ofstream file(path, std::ios::binary);
    file.write(reinterpret_cast<const char*>(seed.bytes.data()),
               static_cast<std::streamsize>(seed.bytes.size()));
    if (!file.flush()) {
      std::perror(path.c_str());
      return 74;
    }
  }
  return 0;
}

// Writes the files that costly.py times.
//
//   costly_files FOLDER

#include <filesystem>
#include <fstream>

#include "absl/strings/str_format.h"
#include "costly_streams.h"

namespace {

namespace fs = std::filesystem;

bool Save(const fs::path& path, const bmpsan::test::Bytes& bytes) {
  fs::create_directories(path.parent_path());
  std::ofstream file(path, std::ios::binary);
  file.write(reinterpret_cast<const char*>(bytes.data()),
             static_cast<std::streamsize>(bytes.size()));
  return file.flush().good();
}

}  // namespace

int main(int argc, char** argv) {  // NOLINT(bugprone-exception-escape)
  if (argc != 2) {
    absl::FPrintF(stderr, "usage: costly_files FOLDER\n");
    return 64;
  }
  const fs::path folder = argv[1];
  bool saved = Save(folder / "deltas.bmp", bmpsan::test::DeltaFile(16'000'000));
  for (const auto& [name, size] :
       {std::pair("small", 400'000U), std::pair("large", 4'000'000U)}) {
    for (const auto& files : {bmpsan::test::CostlyFiles(size),
                              bmpsan::streams::CostlyCodecFiles(size)}) {
      for (const auto& file : files) {
        saved = saved && Save(folder / name / file.name, file.bytes);
      }
    }
  }
  if (!saved) absl::FPrintF(stderr, "cannot write to %s\n", folder.string());
  return saved ? 0 : 74;
}

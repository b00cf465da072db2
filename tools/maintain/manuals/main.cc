// Writes the generated blocks into a checkout, or says which are stale.
//
//   make_manuals write|check ROOT

#include <fstream>
#include <iostream>
#include <iterator>
#include <string>

#include "manuals/blocks.h"

namespace {

bool Update(const std::string& path, const bmpsan::manuals::Block& block,
            bool write) {
  std::ifstream file(path);
  std::string text(std::istreambuf_iterator<char>(file), {});
  const size_t begin = text.find("BEGIN " + block.name + ",");
  const size_t end = text.find(" END", begin);
  if (end == std::string::npos) {
    std::cerr << path << " has no block " << block.name << "\n";
    return false;
  }
  const size_t from = text.find('\n', begin) + 1;
  const size_t length = text.rfind('\n', end) + 1 - from;
  if (text.compare(from, length, block.text) == 0) return true;
  if (write) {
    return (std::ofstream(path) << text.replace(from, length, block.text))
        .flush()
        .good();
  }
  std::cerr << path << " is stale; run tools/dev generate manuals\n";
  return false;
}

}  // namespace

int main(int argc, char** argv) {  // NOLINT(bugprone-exception-escape)
  const std::string mode = argc == 3 ? argv[1] : "";
  if (mode != "write" && mode != "check") {
    std::cerr << "usage: make_manuals write|check ROOT\n";
    return 64;
  }
  bool all_well = true;
  for (const bmpsan::manuals::Block& block : bmpsan::manuals::AllBlocks()) {
    all_well &= Update(argv[2] + ("/" + block.file), block, mode == "write");
  }
  return all_well ? 0 : 1;
}

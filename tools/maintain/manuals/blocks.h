// The options, in each language that the project lists them in.

#ifndef BMPSAN_TOOLS_MAINTAIN_MANUALS_BLOCKS_H_
#define BMPSAN_TOOLS_MAINTAIN_MANUALS_BLOCKS_H_

#include <string>
#include <vector>

namespace bmpsan::manuals {

// What stands in `file` between the lines that say "BEGIN name," and "END".
struct Block {
  std::string file;
  std::string name;
  std::string text;
};

std::vector<Block> AllBlocks();

}  // namespace bmpsan::manuals

#endif  // BMPSAN_TOOLS_MAINTAIN_MANUALS_BLOCKS_H_

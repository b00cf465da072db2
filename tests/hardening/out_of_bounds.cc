// out_of_bounds                lists the kinds of access that must be checked.
// out_of_bounds KIND EXCESS    makes one, EXCESS elements past the last that is
//                              allowed, and prints "survived" if it returns.
//
// Every access stays inside mapped memory, so only a bounds check can stop it.

#include <array>
#include <cstdio>
#include <cstdlib>
#include <span>
#include <string_view>
#include <vector>

#include "bytes/span.h"

namespace bmpsan {
namespace {

struct Memory {
  std::array<uint8_t, 4> array = {};
  std::array<uint8_t, 60> slack = {};
} memory;

MutableBytes Four() { return memory.array; }

struct Access {
  std::string_view kind;
  size_t (*make)(size_t excess);
};

constexpr Access kAccesses[] = {
    {"index", [](size_t n) -> size_t { return Four()[3 + n]; }},
    {"front", [](size_t n) -> size_t { return Four().first(1 - n).front(); }},
    {"back", [](size_t n) -> size_t { return Four().last(1 - n).back(); }},
    {"subspan-offset", [](size_t n) { return Four().subspan(4 + n).size(); }},
    {"subspan-count", [](size_t n) { return Four().subspan(1, 3 + n).size(); }},
    {"first", [](size_t n) { return Four().first(4 + n).size(); }},
    {"last", [](size_t n) { return Four().last(4 + n).size(); }},
    {"remove-prefix",
     [](size_t n) {
       MutableBytes bytes = Four();
       bytes.remove_prefix(4 + n);
       return bytes.size();
     }},
    {"remove-suffix",
     [](size_t n) {
       MutableBytes bytes = Four();
       bytes.remove_suffix(4 + n);
       return bytes.size();
     }},
    {"copy",
     [](size_t n) {
       CopyBytes(Bytes(memory.slack).first(4 + n), Four());
       return n;
     }},
    {"array", [](size_t n) -> size_t { return memory.array[3 + n]; }},
    {"std-span",
     [](size_t n) -> size_t { return std::span(memory.array)[3 + n]; }},
    {"vector",
     [](size_t n) -> size_t {
       std::vector<uint8_t> bytes(8);
       bytes.resize(4);
       return bytes[3 + n];
     }},
};

}  // namespace
}  // namespace bmpsan

int main(int argc, char** argv) {
  for (const bmpsan::Access& access : bmpsan::kAccesses) {
    if (argc != 3) {
      std::puts(access.kind.data());
    } else if (access.kind == argv[1]) {
      const size_t excess = std::strtoul(argv[2], nullptr, 10);
      std::printf("survived with %zu\n", access.make(excess));
    }
  }
}

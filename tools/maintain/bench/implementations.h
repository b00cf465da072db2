#ifndef BMPSAN_TOOLS_BENCH_CONTENDERS_H_
#define BMPSAN_TOOLS_BENCH_CONTENDERS_H_

#include <functional>
#include <string>
#include <vector>

#include "bmpsan/options.h"
#include "support/picture.h"

namespace bmpsan::bench {

// One library call that is timed. It works on a file in memory, on one thread.
// Each keeps its output buffer from one run to the next, where its interface
// lets it.
struct Implementation {
  std::string name;
  std::function<bool(const test::Bytes& file)> run;  // False if it refuses.
};

Implementation Memcpy();
Implementation BmpsanCheck();
Implementation BmpsanSanitize(std::string name = "Sanitize",
                              const Options& options = {});

// Each loads the file and saves it as a BMP.
std::vector<Implementation> Peers();

Implementation BmpsanDecode();
Implementation BmpsanDecodeInto();

// Each loads the file to four bytes a pixel, in the order that suits it.
std::vector<Implementation> DecodingPeers();

}  // namespace bmpsan::bench

#endif  // BMPSAN_TOOLS_BENCH_CONTENDERS_H_

// Times the library beside its peers on real files, and prints the totals.
//
//   on_folder FOLDER

#include <algorithm>
#include <chrono>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <limits>
#include <optional>
#include <vector>

#include "absl/strings/str_format.h"
#include "bench/implementations.h"

namespace bmpsan::bench {
namespace {

std::vector<test::Bytes> AcceptedFiles(const std::filesystem::path& folder) {
  std::vector<test::Bytes> files;
  const Implementation check = BmpsanCheck();
  for (const auto& entry :
       std::filesystem::recursive_directory_iterator(folder)) {
    if (!entry.is_regular_file()) continue;
    std::ifstream file(entry.path(), std::ios::binary);
    test::Bytes bytes(std::istreambuf_iterator<char>(file), {});
    if (check.run(bytes)) files.push_back(std::move(bytes));
  }
  return files;
}

// The least of a few runs, in milliseconds. Absent if it refuses the file.
std::optional<double> TimeOf(const Implementation& implementation,
                             const test::Bytes& file) {
  using Clock = std::chrono::steady_clock;
  std::chrono::duration<double, std::milli> least(
      std::numeric_limits<double>::max());
  for (int run = 0; run < 10; ++run) {
    const Clock::time_point start = Clock::now();
    if (!implementation.run(file)) return std::nullopt;
    least = std::min<decltype(least)>(least, Clock::now() - start);
  }
  return least.count();
}

// Each row has only the files that both read.
void PrintRows(const std::vector<test::Bytes>& files,
               const Implementation& ours,
               const std::vector<Implementation>& peers) {
  for (const Implementation& peer : peers) {
    int count = 0;
    double our_total = 0;
    double their_total = 0;
    for (const test::Bytes& file : files) {
      const std::optional<double> theirs = TimeOf(peer, file);
      const std::optional<double> own = TimeOf(ours, file);
      if (!theirs || !own) continue;
      ++count;
      our_total += *own;
      their_total += *theirs;
    }
    absl::PrintF("| %s | %s | %d | %.2f | %.2f | %.2f |\n", ours.name,
                 peer.name, count, our_total, their_total,
                 their_total / our_total);
  }
}

}  // namespace
}  // namespace bmpsan::bench

int main(int argc, char** argv) {  // NOLINT(bugprone-exception-escape)
  namespace bench = bmpsan::bench;
  if (argc != 2 || !std::filesystem::is_directory(argv[1])) {
    absl::FPrintF(stderr, "usage: on_folder FOLDER\n");
    return 64;
  }
  const auto files = bench::AcceptedFiles(argv[1]);
  absl::PrintF(
      "%d files are accepted.\n\n"
      "| call | peer | files | bmpsan, ms | peer, ms | peer / bmpsan |\n"
      "|---|---|---:|---:|---:|---:|\n",
      files.size());
  bench::PrintRows(files, bench::BmpsanSanitize(), bench::Peers());
  bench::PrintRows(files, bench::BmpsanSanitize("exact", {.defuse = false}),
                   bench::Peers());
  bench::PrintRows(files, bench::BmpsanDecode(), bench::DecodingPeers());
  return 0;
}

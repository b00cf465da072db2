// Times the library beside its peers, and prints Markdown tables of ratios.
// It takes Google Benchmark's flags, such as --benchmark_filter=RLE.

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "bench/contenders.h"
#include "bench/inputs.h"
#include "benchmark/benchmark.h"
#include "simd/kernels.h"

namespace bmpsan::bench {
namespace {

constexpr double kNotRun = std::numeric_limits<double>::quiet_NaN();

// Samples that make one table.
struct Suite {
  std::string title;
  std::vector<Sample> samples;
  std::vector<Contender> contenders;

  std::string NameOf(const Sample& sample, const std::string& contender) const {
    return absl::StrCat(title, "/", sample.name, "/", contender);
  }
};

// Keeps the fastest repetition of each, which other programs disturbed least.
class Times final : public benchmark::BenchmarkReporter {
 public:
  bool ReportContext(const Context& /*context*/) override { return true; }

  void ReportRuns(const std::vector<Run>& runs) override {
    for (const Run& run : runs) {
      if (run.run_type != Run::RT_Iteration) continue;
      const auto entry =
          best_.emplace(run.run_name.function_name, kNotRun).first;
      entry->second = std::fmin(entry->second, run.GetAdjustedCPUTime());
    }
  }

  // In microseconds.
  double Of(const Suite& suite, const Sample& sample,
            const std::string& contender) const {
    const auto entry = best_.find(suite.NameOf(sample, contender));
    return entry == best_.end() ? kNotRun : entry->second;
  }

 private:
  std::map<std::string, double> best_;
};

void Register(const Suite& suite) {
  for (const Sample& sample : suite.samples) {
    for (const Contender& contender : suite.contenders) {
      if (!contender.run(sample.bytes)) continue;
      [[maybe_unused]] const auto loop = [&](benchmark::State& state) {
        while (state.KeepRunning()) {
          benchmark::DoNotOptimize(contender.run(sample.bytes));
        }
      };
#ifndef __clang_analyzer__  // It takes what the library keeps for a leak.
      benchmark::RegisterBenchmark(suite.NameOf(sample, contender.name).c_str(),
                                   loop)
          ->Unit(benchmark::kMicrosecond);
#endif
    }
  }
}

std::string Cell(double value) {
  if (std::isnan(value)) return " - |";
  return absl::StrFormat(" %.*f |",
                         value < 10    ? 2
                         : value < 100 ? 1
                                       : 0,
                         value);
}

void PrintBesidePeers(const Suite& suite, const Times& times) {
  absl::PrintF("\n%s, in microseconds:\n\n| input |", suite.title);
  std::string rule = "|---|---:|---:|";
  for (const Contender& contender : suite.contenders) {
    absl::PrintF(" %s |", contender.name);
    rule += "---:|";
  }
  absl::PrintF(" Sanitize / memcpy | best peer / Sanitize |\n%s\n", rule);

  const std::vector<Contender> peers = Peers();
  double log_sum = 0;
  for (const Sample& sample : suite.samples) {
    std::string row = absl::StrCat("| ", sample.name, " |");
    for (const Contender& contender : suite.contenders) {
      row += Cell(times.Of(suite, sample, contender.name));
    }
    double best_peer = kNotRun;
    for (const Contender& peer : peers) {
      best_peer = std::fmin(best_peer, times.Of(suite, sample, peer.name));
    }
    const double ours = times.Of(suite, sample, "Sanitize");
    absl::PrintF("%s%s%s\n", row,
                 Cell(ours / times.Of(suite, sample, "memcpy")),
                 Cell(best_peer / ours));
    log_sum += std::log(best_peer / ours);
  }
  absl::PrintF("\nGeometric mean of the last column: %.2f\n",
               std::exp(log_sum / static_cast<double>(suite.samples.size())));
}

void PrintGrowth(const Suite& small, const Suite& large, const Times& times) {
  absl::PrintF(
      "\nWorst cases, in nanoseconds of Sanitize for each byte of input:\n\n"
      "| input | %s | %s | ratio |\n|---|---:|---:|---:|\n",
      small.title, large.title);
  for (size_t i = 0; i < small.samples.size(); ++i) {
    const auto per_byte = [&](const Suite& suite) {
      const Sample& sample = suite.samples[i];
      return 1000 * times.Of(suite, sample, "Sanitize") /
             static_cast<double>(sample.bytes.size());
    };
    absl::PrintF("| %s |%s%s%s\n", small.samples[i].name, Cell(per_byte(small)),
                 Cell(per_byte(large)),
                 Cell(per_byte(large) / per_byte(small)));
  }
}

void MeasureAll() {
  std::vector<Contender> all = {Memcpy(), BmpsanCheck(), BmpsanSanitize()};
  for (const Contender& peer : Peers()) all.push_back(peer);
  const Suite frame = {"1920x1080", CommonFormats(1920, 1080), all};
  const Suite icon = {"32x32", CommonFormats(32, 32), all};
  const Suite small = {"100 kB", WorstCases(100'000), {BmpsanSanitize()}};
  const Suite large = {"1 MB", WorstCases(1'000'000), {BmpsanSanitize()}};
  for (const Suite* suite : {&frame, &icon, &small, &large}) Register(*suite);

  Times times;
  benchmark::RunSpecifiedBenchmarks(&times);
  absl::PrintF("Kernels: %s\n", BestKernels().name);
  PrintBesidePeers(frame, times);
  PrintBesidePeers(icon, times);
  PrintGrowth(small, large, times);
}

}  // namespace
}  // namespace bmpsan::bench

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  if (benchmark::ReportUnrecognizedArguments(argc, argv)) return 64;
  bmpsan::bench::MeasureAll();
  return 0;
}

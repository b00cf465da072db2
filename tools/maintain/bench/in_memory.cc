// Times the library beside its peers, and prints Markdown tables of ratios.
// It takes Google Benchmark's flags, such as --benchmark_filter=RLE.

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "bench/implementations.h"
#include "bench/inputs.h"
#include "bench/near_misses.h"
#include "benchmark/benchmark.h"
#include "simd/kernels.h"

namespace bmpsan::bench {
namespace {

constexpr double kNotRun = std::numeric_limits<double>::quiet_NaN();

// Samples that make one table.
struct Suite {
  std::string title;
  std::vector<Sample> samples;
  std::vector<Implementation> implementations;

  std::string NameOf(const Sample& sample,
                     const std::string& implementation) const {
    return absl::StrCat(title, "/", sample.name, "/", implementation);
  }
};

// Keeps the fastest repetition of each, which other programs disturbed least.
class Times final : public benchmark::BenchmarkReporter {
 public:
  bool ReportContext(const Context& /*context*/) override { return true; }

  void ReportRuns(const std::vector<Run>& runs) override {
    for (const Run& run : runs) {
      if (run.run_type != Run::RT_Iteration || run.error_occurred) continue;
      const auto entry =
          best_.emplace(run.run_name.function_name, kNotRun).first;
      entry->second = std::fmin(entry->second, run.GetAdjustedCPUTime());
    }
  }

  // In microseconds.
  double Of(const std::string& name) const {
    const auto entry = best_.find(name);
    return entry == best_.end() ? kNotRun : entry->second;
  }
  double Of(const Suite& suite, const Sample& sample,
            const std::string& implementation) const {
    return Of(suite.NameOf(sample, implementation));
  }

 private:
  std::map<std::string, double> best_;
};

// `file` is called for each repetition, before the clock starts.
template <typename File>
void Register([[maybe_unused]] const std::string& name,
              const Implementation& implementation, File file) {
  [[maybe_unused]] const auto loop = [&implementation,
                                      file](benchmark::State& state) {
    const test::Bytes& bytes = file();
    while (state.KeepRunning()) {
      if (!implementation.run(bytes)) state.SkipWithError("refused");
    }
  };
#ifndef __clang_analyzer__  // It mistakes the registry for a leak.
  benchmark::RegisterBenchmark(name.c_str(), loop)
      ->Unit(benchmark::kMicrosecond);
#endif
}

void Register(const Suite& suite) {
  for (const Sample& sample : suite.samples) {
    for (const Implementation& implementation : suite.implementations) {
      if (!implementation.run(sample.bytes)) continue;
      Register(suite.NameOf(sample, implementation.name), implementation,
               [&sample]() -> const test::Bytes& { return sample.bytes; });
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

// A column that divides two times. "best peer" is the fastest other library.
struct Ratio {
  std::string over;
  std::string under;
};

void PrintBesidePeers(const Suite& suite, const Times& times,
                      const std::vector<Ratio>& ratios) {
  absl::PrintF("\n%s, in microseconds:\n\n| input |", suite.title);
  std::string rule = "|---|";
  for (const Implementation& implementation : suite.implementations) {
    absl::PrintF(" %s |", implementation.name);
    rule += "---:|";
  }
  for (const auto& [over, under] : ratios) {
    absl::PrintF(" %s / %s |", over, under);
    rule += "---:|";
  }
  absl::PrintF("\n%s\n", rule);

  const std::vector<Implementation> peers = Peers();
  double log_sum = 0;
  for (const Sample& sample : suite.samples) {
    const auto time_of = [&](const std::string& name) {
      if (name != "best peer") return times.Of(suite, sample, name);
      double best = kNotRun;
      for (const Implementation& peer : peers) {
        best = std::fmin(best, times.Of(suite, sample, peer.name));
      }
      return best;
    };
    std::string row = absl::StrCat("| ", sample.name, " |");
    for (const Implementation& implementation : suite.implementations) {
      row += Cell(time_of(implementation.name));
    }
    for (const auto& [over, under] : ratios) {
      row += Cell(time_of(over) / time_of(under));
    }
    absl::PrintF("%s\n", row);
    log_sum +=
        std::log(time_of(ratios.back().over) / time_of(ratios.back().under));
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

// The files are made one at a time, since they are large.
class NearMisses {
 public:
  NearMisses() {
    for (const Pattern& pattern : patterns_) {
      for (const uint32_t size : kSizes) {
        Register(NameOf(pattern.name, size), sanitize_,
                 [&pattern, size] { return FileOf(pattern, size); });
      }
    }
  }

  void Print(const Times& times) const {
    const auto per_byte = [&](const std::string& name, uint32_t size) {
      return 1000 * times.Of(NameOf(name, size)) / size;
    };
    const auto cells = [&](const std::string& name, uint32_t size,
                           uint32_t noise_size) {
      const double time = per_byte(name, size);
      return Cell(time) + Cell(time / per_byte("noise", noise_size));
    };
    absl::PrintF(
        "\nNear misses, in nanoseconds of Sanitize for each byte written:\n\n"
        "| pixels | 1 MB | / noise | 36 MB | / noise |\n"
        "|---|---:|---:|---:|---:|\n");
    for (const Pattern& pattern : patterns_) {
      std::string row = absl::StrCat("| ", pattern.name, " |");
      for (const uint32_t size : kSizes) row += cells(pattern.name, size, size);
      absl::PrintF("%s\n", row);
    }
  }

 private:
  // One that stays in the cache, and a photograph of 12 megapixels.
  static constexpr uint32_t kSizes[] = {1'002'000, 36'000'000};

  static std::string NameOf(const std::string& name, uint32_t size) {
    return absl::StrCat("near misses/", name, "/", size);
  }

  const std::vector<Pattern> patterns_ = SlowPatterns();
  const Implementation sanitize_ = BmpsanSanitize();
};

void MeasureAll() {
  std::vector<Implementation> all = {
      Memcpy(), BmpsanCheck(), BmpsanSanitize(),
      BmpsanSanitize("exact", {.defuse = false})};
  for (const Implementation& peer : Peers()) all.push_back(peer);
  const Suite frame = {"1920x1080", CommonFormats(1920, 1080), all};
  const Suite icon = {"32x32", CommonFormats(32, 32), all};
  const Suite sorted = {"Orderly palettes", SortedPalettes(1920, 1080), all};
  Suite decoding = {"Decoding 1920x1080",
                    frame.samples,
                    {BmpsanSanitize(), BmpsanDecode(), BmpsanDecodeInto()}};
  for (Sample& sample : Noise(1920, 1080)) {
    decoding.samples.push_back(std::move(sample));
  }
  for (Implementation& peer : DecodingPeers()) {
    decoding.implementations.push_back(peer);
  }
  const Suite small = {"100 kB", WorstCases(100'000), {BmpsanSanitize()}};
  const Suite large = {"1 MB", WorstCases(1'000'000), {BmpsanSanitize()}};
  for (const Suite* suite :
       {&frame, &icon, &sorted, &std::as_const(decoding), &small, &large}) {
    Register(*suite);
  }
  const NearMisses near_misses;

  Times times;
  benchmark::RunSpecifiedBenchmarks(&times);
  absl::PrintF("Kernels: %s\n", BestKernels().name);
  for (const Suite* suite : {&frame, &sorted, &icon}) {
    PrintBesidePeers(*suite, times,
                     {{"best peer", "exact"}, {"best peer", "Sanitize"}});
  }
  PrintBesidePeers(decoding, times,
                   {{"Decode", "Sanitize"},
                    {"best peer", "DecodeInto"},
                    {"best peer", "Decode"}});
  PrintGrowth(small, large, times);
  near_misses.Print(times);
}

}  // namespace
}  // namespace bmpsan::bench

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  if (benchmark::ReportUnrecognizedArguments(argc, argv)) return 64;
  bmpsan::bench::MeasureAll();
  return 0;
}

// Goes through every case of a small space, or through every nth, and counts.

#ifndef BMPSAN_TESTS_EXHAUSTIVE_SWEEP_H_
#define BMPSAN_TESTS_EXHAUSTIVE_SWEEP_H_

#include <cstddef>
#include <cstdint>
#include <map>
#include <string>

#include "absl/functional/function_ref.h"
#include "bmpsan/report.h"
#include "support/picture.h"

namespace bmpsan::test {

// A case's number, read as one digit for each choice that makes the case.
class Choices {
 public:
  explicit Choices(uint64_t number) : number_(number) {}

  size_t Below(size_t bound) {
    const auto choice = static_cast<size_t>(number_ % bound);
    number_ /= bound;
    return choice;
  }
  template <typename List>
  const auto& From(const List& list) {
    return list[Below(list.size())];
  }

 private:
  uint64_t number_;
};

class Sweep {
 public:
  explicit Sweep(uint64_t step);

  // Takes this sweep's share of `count` cases. `make` gives a case's file,
  // and `judge` crashes if the library gets it wrong. The file is then saved.
  void Run(uint64_t count, absl::FunctionRef<Bytes(Choices)> make,
           absl::FunctionRef<Verdict(const Bytes&)> judge);

  // How many files were judged, of how many, and with which verdicts.
  std::string Summary() const;

 private:
  uint64_t step_;
  uint64_t next_ = 0;  // Counted through all the runs.
  uint64_t total_ = 0;
  std::map<Verdict, uint64_t> verdicts_;
};

void SweepRle(Sweep& sweep);
void SweepHeaders(Sweep& sweep);
void SweepMasks(Sweep& sweep);

}  // namespace bmpsan::test

#endif  // BMPSAN_TESTS_EXHAUSTIVE_SWEEP_H_

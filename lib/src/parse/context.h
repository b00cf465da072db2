#ifndef BMPSAN_PARSE_CONTEXT_H_
#define BMPSAN_PARSE_CONTEXT_H_

#include <cstdint>
#include <string>
#include <utility>

#include "bmpsan/options.h"
#include "bytes/input.h"
#include "bytes/saturating.h"
#include "parse/layout.h"
#include "report/findings.h"

namespace bmpsan {

// The work that one call may do, in steps of roughly a nanosecond.
//
// Steps are worked out from the file, and never from a clock or from the passes
// that a call happens to make, so every call reaches the same verdict.
class WorkBudget {
 public:
  static constexpr uint64_t kFreeSteps = uint64_t{1} << 26;
  static constexpr uint64_t kStepsPerByte = 32;
  // What a row costs, besides its bytes.
  static constexpr uint64_t kStepsPerRow = 32;

  explicit WorkBudget(uint64_t input_size) { AllowFor(input_size); }

  // For bytes of the input or of the output.
  void AllowFor(uint64_t bytes) {
    allowed_ = SaturatingAdd(allowed_, SaturatingMul(bytes, kStepsPerByte));
  }
  void Spend(uint64_t steps) { spent_ = SaturatingAdd(spent_, steps); }

  // A file that was moved as text is restored anew whenever it is read, which
  // adds to the price of each byte.
  void NoteRestoredText() { restoring_steps_ = 16; }
  uint64_t restoring_steps() const { return restoring_steps_; }

  uint64_t allowed() const { return allowed_; }
  uint64_t spent() const { return spent_; }
  bool exceeded() const { return spent_ > allowed_; }

  // A file that is over any limit, this one included, gets no more work.
  void Close() { closed_ = true; }
  bool closed() const { return closed_; }

 private:
  uint64_t allowed_ = kFreeSteps;
  uint64_t spent_ = 0;
  uint64_t restoring_steps_ = 0;
  bool closed_ = false;
};

// What every stage after Open reads from, and reports to.
struct Context {
  const Options& options;
  Findings& findings;
  Input& input;
  Window& window;  // For small reads. Each decoder has a window of its own.
  WorkBudget& budget;
};

// The same, and the parts of the file that the parser has found so far.
struct ParseContext : Context {
  PartList& parts;
};

// Reports the limit `code`, and closes the budget.
inline void ReportOverLimit(const Context& context, Code code,
                            const Finding& finding, std::string message) {
  context.findings.Add(code, finding, std::move(message));
  context.budget.Close();
}

}  // namespace bmpsan

#endif  // BMPSAN_PARSE_CONTEXT_H_

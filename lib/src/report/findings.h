// Collects what is wrong with a file, and applies the caller's policy to it.

#ifndef BMPSAN_REPORT_FINDINGS_H_
#define BMPSAN_REPORT_FINDINGS_H_

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/strings/string_view.h"
#include "bmpsan/codes.h"
#include "bmpsan/options.h"
#include "bmpsan/report.h"

namespace bmpsan {

// Bytes of the input, with their name if they are a header field.
struct ByteRange {
  uint64_t offset = 0;
  uint64_t length = 0;
  absl::string_view field = {};

  uint64_t end() const { return offset + length; }
  bool contains(uint64_t at) const { return offset <= at && at < end(); }
};

// The rest of a file of `size` bytes, from `offset`. If nothing is left there,
// its last byte: a diagnostic never points outside the file.
ByteRange RestOfFile(uint64_t offset, uint64_t size);

struct Finding {
  ByteRange range = {};
  std::optional<int64_t> found = std::nullopt;
  std::optional<int64_t> expected = std::nullopt;
  uint64_t count = 1;
  bool beyond_salvage = false;  // Even if its code usually has a salvage.
};

// Counts a fault that a pixel loop can meet millions of times, and keeps the
// details of the first in the file. The message is worded once, afterwards.
template <typename Details = Finding>
class Occurrences {
 public:
  // `details` are those of the first of `count`.
  void Note(const Details& details, uint64_t count = 1) {
    if (count_ == 0 || details.range.offset < first_.range.offset) {
      first_ = details;
    }
    count_ += count;
  }

  explicit operator bool() const { return count_ > 0; }
  uint64_t count() const { return count_; }
  const Details& first() const { return first_; }

 private:
  Details first_ = {};
  uint64_t count_ = 0;
};

// These become the report. They do not steer the stages, which go by the values
// that earlier stages return.
class Findings {
 public:
  explicit Findings(const Options& options) : options_(options) {}

  // A code that is added again keeps its earliest range, and sums the counts.
  void Add(Code code, const Finding& finding, std::string message);
  void Add(Code code, const Occurrences<>& tally, std::string message);

  Verdict verdict() const;

  // In the order and the form that a report has.
  std::vector<Diagnostic> TakeDiagnostics();

 private:
  struct Entry {
    Code code;
    Finding finding;
    std::string message;
  };

  Verdict VerdictOf(const Entry& entry) const;

  const Options& options_;
  std::vector<Entry> entries_;
};

}  // namespace bmpsan

#endif  // BMPSAN_REPORT_FINDINGS_H_

#ifndef BMPSAN_TOOLS_CLI_SUMMARY_H_
#define BMPSAN_TOOLS_CLI_SUMMARY_H_

#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <string>

#include "bmpsan/report.h"
#include "cli/command.h"

namespace bmpsan::cli {

// The lines that end a run on several files.
class Summary {
 public:
  // A file that failed has no report.
  void Add(const std::optional<Report>& report);

  // 12 files: 9 valid, 2 repairable, 1 rejected
  // commonest codes: trailing-data (2), pixels-truncated (1)
  // 11 accepted: 2 changed, 9000 bytes before and 8000 after
  // changes: colours-moved (2), pictures-dropped (1)
  std::string Text(Action action) const;

 private:
  std::string VerdictsLine() const;
  std::string CodesLine() const;
  std::string AcceptedLine(Action action) const;
  std::string ChangesLine() const;

  std::map<Verdict, size_t> verdicts_;
  std::map<Code, size_t> codes_;
  std::map<Change, size_t> changes_;
  size_t total_ = 0;
  size_t failed_ = 0;
  size_t accepted_ = 0;
  size_t changed_ = 0;
  uint64_t bytes_before_ = 0;
  uint64_t bytes_after_ = 0;
};

}  // namespace bmpsan::cli

#endif  // BMPSAN_TOOLS_CLI_SUMMARY_H_

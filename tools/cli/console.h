// Standard output and error.

#ifndef BMPSAN_TOOLS_CLI_CONSOLE_H_
#define BMPSAN_TOOLS_CLI_CONSOLE_H_

#include <string>

#include "absl/status/status.h"
#include "absl/strings/string_view.h"
#include "bmpsan/report.h"
#include "cli/command.h"

namespace bmpsan::cli {

// An unbuffered stream that remembers its first failure and then stays silent.
class Console {
 public:
  static Console Out();
  static Console Err();

  void Print(absl::string_view text);

  // Whether this is a terminal that understands escapes.
  bool interactive() const { return interactive_; }
  // The same, unless NO_COLOR is set.
  bool colour() const;
  bool failed() const { return error_ != 0; }

  // Returns `status`, or kIo if some text was lost. It says why unless the
  // reader just left, as `head` does.
  Exit Finish(Exit status) const;

 private:
  explicit Console(int fd);

  int fd_;
  bool interactive_;
  int error_ = 0;
};

// "bmpsan: MESSAGE" and a newline, with the message escaped.
std::string ErrorLine(absl::string_view message);
void PrintError(absl::string_view message);

// Prints all that a command has to say on standard output.
Exit PrintResult(absl::string_view text);

// The exit status of `check`.
Exit ExitFor(Verdict verdict);
Exit ExitFor(const absl::Status& failure);

}  // namespace bmpsan::cli

#endif  // BMPSAN_TOOLS_CLI_CONSOLE_H_

// Standard output and error, and the progress bar.

#ifndef BMPSAN_TOOLS_CLI_CONSOLE_H_
#define BMPSAN_TOOLS_CLI_CONSOLE_H_

#include <chrono>
#include <cstddef>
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
  // Whether it is interactive, and NO_COLOR is not set.
  bool colour() const;
  bool failed() const { return error_ != 0; }

  // Returns `status`, or kIo if some text was lost. It prints the cause, unless
  // that is a closed pipe, as after `head`.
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

// Prints a command's whole output on standard output.
Exit PrintResult(absl::string_view text);

// The exit status of `check`.
Exit ExitFor(Verdict verdict);
Exit ExitFor(const absl::Status& failure);

// A bar on the last line of standard error, if that is a terminal and there are
// several files. It is gone when this is destroyed.
class Progress {
 public:
  explicit Progress(size_t total);
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress() { Hide(); }

  // Frees the line for other text, until the next Advance.
  void Hide();
  // Counts one file as done.
  void Advance();

 private:
  using Clock = std::chrono::steady_clock;

  void Draw();

  Console console_ = Console::Err();
  const size_t total_;
  size_t done_ = 0;
  bool shown_ = false;
  Clock::time_point drawn_at_;
};

}  // namespace bmpsan::cli

#endif  // BMPSAN_TOOLS_CLI_CONSOLE_H_

#ifndef BMPSAN_TOOLS_CLI_PROGRESS_H_
#define BMPSAN_TOOLS_CLI_PROGRESS_H_

#include <chrono>
#include <cstddef>

#include "cli/console.h"

namespace bmpsan::cli {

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

#endif  // BMPSAN_TOOLS_CLI_PROGRESS_H_

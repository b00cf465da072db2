#include "exhaustive/sweep.h"

#include <fcntl.h>
#include <unistd.h>

#include <csignal>
#include <string_view>

#include "absl/strings/str_cat.h"

namespace bmpsan::test {
namespace {

const Bytes* file_on_trial = nullptr;

// A signal handler, so it keeps to system calls.
void SaveFileOnTrial(int /*signal*/) {
  if (file_on_trial == nullptr) return;
  const int saved = creat("finding.bmp", 0644);
  const std::string_view message =
      write(saved, file_on_trial->data(), file_on_trial->size()) < 0
          ? "the file could not be saved\n"
          : "the file is finding.bmp\n";
  _exit(write(STDERR_FILENO, message.data(), message.size()) < 0 ? 74 : 1);
}

}  // namespace

Sweep::Sweep(uint64_t step) : step_(step) {
  std::signal(SIGABRT, SaveFileOnTrial);
}

void Sweep::Run(uint64_t count, absl::FunctionRef<Bytes(Choices)> make,
                absl::FunctionRef<Verdict(const Bytes&)> judge) {
  for (; next_ < total_ + count; next_ += step_) {
    const Bytes file = make(Choices(next_ - total_));
    file_on_trial = &file;
    ++verdicts_[judge(file)];
    file_on_trial = nullptr;
  }
  total_ += count;
}

std::string Sweep::Summary() const {
  std::string summary = absl::StrCat(next_ / step_, " of ", total_, " files");
  for (const auto& [verdict, count] : verdicts_) {
    absl::StrAppend(&summary, ", ", count, " ", Name(verdict));
  }
  return summary;
}

}  // namespace bmpsan::test

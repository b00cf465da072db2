#include "cli/console.h"

#include <cerrno>
#include <cstdint>
#include <cstdlib>
#include <string>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "bmpsan/text.h"
#include "cli/files.h"

namespace bmpsan::cli {
namespace {

absl::string_view Environment(const char* name) {
  return absl::NullSafeStringView(std::getenv(name));
}

constexpr size_t kBarWidth = 24;
constexpr std::chrono::milliseconds kRedrawAfter(80);
constexpr char kClearLine[] = "\r\x1b[K";

}  // namespace

Console::Console(int fd)
    : fd_(fd),
      interactive_(Environment("TERM") != "dumb" && EnableEscapes(fd)) {}

Console Console::Out() { return Console(kStdout); }
Console Console::Err() { return Console(kStderr); }

void Console::Print(absl::string_view text) {
  if (!failed() && !WriteText(fd_, text)) error_ = errno;
}

bool Console::colour() const {
  return interactive_ && Environment("NO_COLOR").empty();
}

Exit Console::Finish(Exit status) const {
  if (!failed()) return status;
  if (error_ != EPIPE) {
    errno = error_;
    PrintError(SystemError("cannot print the report").message());
  }
  return Exit::kIo;
}

std::string ErrorLine(absl::string_view message) {
  return absl::StrCat("bmpsan: ", EscapeText(message), "\n");
}

void PrintError(absl::string_view message) {
  Console::Err().Print(ErrorLine(message));
}

Exit PrintResult(absl::string_view text) {
  Console out = Console::Out();
  out.Print(text);
  return out.Finish(Exit::kOk);
}

Exit ExitFor(Verdict verdict) {
  switch (verdict) {
    case Verdict::kValid:
      return Exit::kOk;
    case Verdict::kRepairable:
    case Verdict::kSalvaged:
      return Exit::kFaults;
    case Verdict::kRejected:
      return Exit::kRejected;
    case Verdict::kOverLimit:
      return Exit::kOverLimit;
  }
  return Exit::kInternal;
}

Exit ExitFor(const absl::Status& failure) {
  return absl::IsInternal(failure) ? Exit::kInternal : Exit::kIo;
}

Progress::Progress(size_t total) : total_(total) { Draw(); }

void Progress::Hide() {
  if (shown_) console_.Print(kClearLine);
  shown_ = false;
}

void Progress::Advance() {
  ++done_;
  if (!shown_ || Clock::now() - drawn_at_ >= kRedrawAfter) Draw();
}

void Progress::Draw() {
  if (!console_.interactive() || total_ < 2) return;
  const auto filled = static_cast<size_t>(uint64_t{done_} * kBarWidth / total_);
  console_.Print(absl::StrFormat("%s[%-*s] %d/%d files", kClearLine, kBarWidth,
                                 std::string(filled, '#'), done_, total_));
  shown_ = true;
  drawn_at_ = Clock::now();
}

}  // namespace bmpsan::cli

#include "cli/progress.h"

#include <cstdint>
#include <string>

#include "absl/strings/str_format.h"

namespace bmpsan::cli {
namespace {

constexpr size_t kWidth = 24;
constexpr std::chrono::milliseconds kRedrawAfter(80);
constexpr char kClearLine[] = "\r\x1b[K";

}  // namespace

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
  const auto filled = static_cast<size_t>(uint64_t{done_} * kWidth / total_);
  console_.Print(absl::StrFormat("%s[%-*s] %d/%d files", kClearLine, kWidth,
                                 std::string(filled, '#'), done_, total_));
  shown_ = true;
  drawn_at_ = Clock::now();
}

}  // namespace bmpsan::cli

#include "server/line_writer.h"

#include <chrono>
#include <condition_variable>
#include <cstddef>
#include <deque>
#include <mutex>
#include <thread>
#include <utility>

#include "bmpsan/io.h"

namespace bmpsan::server {
namespace {

constexpr size_t kMaxBacklog = size_t{1} << 20;
constexpr std::chrono::seconds kFlushTimeout(1);

}  // namespace

struct LineWriter::State {
  // One write a line keeps it whole in a pipe that other processes share.
  void WriteUntilClosed(FileSink sink) {
    std::unique_lock lock(mutex);
    while (true) {
      changed.wait(lock, [this] { return closed || !backlog.empty(); });
      if (closed) return;
      const std::string line = std::move(backlog.front());
      backlog.pop_front();
      lock.unlock();
      const absl::Status status = sink.Write(
          {reinterpret_cast<const uint8_t*>(line.data()), line.size()});
      lock.lock();
      if (!status.ok()) ++dropped;
      unwritten_bytes -= line.size();
      changed.notify_all();
    }
  }

  std::mutex mutex;
  std::condition_variable changed;
  std::deque<std::string> backlog;
  size_t unwritten_bytes = 0;
  uint64_t dropped = 0;
  bool closed = false;
};

LineWriter::LineWriter(int fd) : state_(std::make_shared<State>()) {
  std::thread(&State::WriteUntilClosed, state_, FileSink(fd)).detach();
}

LineWriter::~LineWriter() {
  std::unique_lock lock(state_->mutex);
  state_->changed.wait_for(lock, kFlushTimeout,
                           [this] { return state_->unwritten_bytes == 0; });
  state_->closed = true;
  state_->changed.notify_all();
}

void LineWriter::Write(std::string line) {
  const std::lock_guard lock(state_->mutex);
  if (line.size() > kMaxBacklog - state_->unwritten_bytes) {
    ++state_->dropped;
    return;
  }
  state_->unwritten_bytes += line.size();
  state_->backlog.push_back(std::move(line));
  state_->changed.notify_all();
}

uint64_t LineWriter::dropped() const {
  const std::lock_guard lock(state_->mutex);
  return state_->dropped;
}

}  // namespace bmpsan::server

#ifndef BMPSAN_TOOLS_SERVER_LINE_WRITER_H_
#define BMPSAN_TOOLS_SERVER_LINE_WRITER_H_

#include <cstdint>
#include <memory>
#include <string>

namespace bmpsan::server {

// Writes lines to a descriptor on a thread of its own, so that a pipe that
// nobody reads blocks no other thread. Safe to share between threads.
class LineWriter {
 public:
  explicit LineWriter(int fd);
  LineWriter(const LineWriter&) = delete;
  LineWriter& operator=(const LineWriter&) = delete;
  // Waits up to a second for the backlog to be written.
  ~LineWriter();

  // Never blocks. The line is dropped whole if it would take the backlog over
  // 1 MiB.
  void Write(std::string line);

  // The lines that were dropped, or whose write failed.
  uint64_t dropped() const;

 private:
  struct State;

  // Shared with the thread, which may still be blocked when the program ends.
  const std::shared_ptr<State> state_;
};

}  // namespace bmpsan::server

#endif  // BMPSAN_TOOLS_SERVER_LINE_WRITER_H_

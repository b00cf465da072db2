// The life of a worker process.

#include <sys/prctl.h>
#include <unistd.h>

#include <cstdlib>
#include <new>
#include <string>

#include "absl/strings/numbers.h"
#include "bmpsan/sandbox.h"
#include "sandbox/channel.h"
#include "sandbox/confine.h"
#include "sandbox/launch.h"
#include "sandbox/messages.h"
#include "sandbox/serve.h"

namespace bmpsan::sandbox {
namespace {

// No signal has a handler here, so no call is interrupted.
class ParentStream final : public Stream {
 public:
  absl::StatusOr<size_t> ReadSome(MutableBytes out) override {
    const ssize_t count = read(kSocketFd, out.data(), out.size());
    if (count <= 0) return absl::UnavailableError("the parent has gone");
    return static_cast<size_t>(count);
  }
  absl::Status WriteAll(Bytes bytes) override {
    return FileSink(kSocketFd).Write(bytes);
  }
};

absl::Status Work(uint64_t max_memory, const Parsers& parsers) {
  prctl(PR_SET_NAME, kWorkerName);
  std::set_new_handler([] { _exit(kOutOfMemoryStatus); });
  ParentStream stream;
  Channel channel(stream);
  absl::Status status = Confine(max_memory);
  if (!status.ok()) return SendFailure(channel, status);
  status = channel.Send(Type::kReady, Encode(std::string{Version()}));
  while (status.ok()) status = ServeJob(channel, parsers);
  return status;
}

}  // namespace

void ServeIfWorker(int argc, char** argv, const Parsers& parsers) {
  uint64_t max_memory = 0;
  if (argc != 2 || absl::string_view(argv[0]) != kWorkerName ||
      !absl::SimpleAtoi(argv[1], &max_memory)) {
    return;
  }
  Work(max_memory, parsers).IgnoreError();  // There is nobody left to tell.
  _exit(EXIT_FAILURE);  // Exit handlers would make forbidden calls.
}

}  // namespace bmpsan::sandbox

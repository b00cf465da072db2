#include <fcntl.h>
#include <sys/socket.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <thread>

#include "bmpsan/io.h"
#include "gtest/gtest.h"
#include "support/builder.h"

namespace bmpsan::test {
namespace {

TEST(Descriptors, APipeIsNoSourceAndCannotBeDiscarded) {
  std::array<int, 2> ends = {};
  ASSERT_EQ(pipe(ends.data()), 0);
  EXPECT_TRUE(
      absl::IsInvalidArgument(FileSource::FromDescriptor(ends[0]).status()));
  EXPECT_TRUE(absl::IsUnimplemented(FileSink(ends[1]).Discard()));
  EXPECT_FALSE(FileSink(ends[1], FileSink::Kind::kScratch).Discard().ok());
  for (const int end : ends) close(end);
  EXPECT_FALSE(FileSource::FromDescriptor(-1).ok());
}

TEST(FileSink, WaitsForRoomInANonBlockingPipe) {
  std::array<int, 2> ends = {};
  ASSERT_EQ(pipe(ends.data()), 0);
  ASSERT_EQ(fcntl(ends[1], F_SETFL, O_NONBLOCK), 0);
  const Bytes sent(size_t{4} << 20, 42);
  size_t received = 0;
  std::thread reader([&] {
    std::array<char, 512> piece = {};
    for (ssize_t count = 0; (count = read(ends[0], piece.data(), 512)) > 0;) {
      received += static_cast<size_t>(count);
    }
  });
  EXPECT_EQ(FileSink(ends[1]).Write(sent), absl::OkStatus());
  close(ends[1]);
  reader.join();
  close(ends[0]);
  EXPECT_EQ(received, sent.size());
}

TEST(FileSink, KeepsToTheTimeLimitOfABlockingSocket) {
  std::array<int, 2> ends = {};
  ASSERT_EQ(socketpair(AF_UNIX, SOCK_STREAM, 0, ends.data()), 0);
  const timeval limit = {.tv_sec = 0, .tv_usec = 1000};
  ASSERT_EQ(setsockopt(ends[1], SOL_SOCKET, SO_SNDTIMEO, &limit, sizeof limit),
            0);
  EXPECT_EQ(FileSink(ends[1]).Write(Bytes(size_t{16} << 20)),
            absl::ErrnoToStatus(EAGAIN, "cannot write"));
  for (const int end : ends) close(end);
}

}  // namespace
}  // namespace bmpsan::test

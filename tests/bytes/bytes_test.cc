#include <fcntl.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdint>
#include <limits>
#include <thread>

#include "bytes/input.h"
#include "bytes/reader.h"
#include "bytes/saturating.h"
#include "gtest/gtest.h"
#include "support/fake_io.h"

namespace bmpsan::test {
namespace {

constexpr size_t kAll = std::numeric_limits<size_t>::max();

TEST(Checked, AnOverflowSticksPastEveryLimit) {
  EXPECT_EQ(SaturatingAdd(kSaturated - 2, 1), kSaturated - 1);
  EXPECT_EQ(SaturatingAdd(kSaturated - 2, 3), kSaturated);
  EXPECT_EQ(SaturatingMul(uint64_t{1} << 32, 1U << 31), uint64_t{1} << 63);
  EXPECT_EQ(SaturatingMul(uint64_t{1} << 32, uint64_t{1} << 32), kSaturated);
  EXPECT_EQ(SaturatingSub(3, 5), 0);
  EXPECT_EQ(ClampToSize(kSaturated), kAll);
  EXPECT_EQ(ClampToSigned(kSaturated), std::numeric_limits<int64_t>::max());
}

TEST(Checked, RowSizesAreRightPast32Bits) {
  EXPECT_EQ(RowBytes(0xFFFFFFFF, 64), 0x7FFFFFFF8);
  EXPECT_EQ(RowStride(0x7FFFFFFF, 24), 0x180000000);
  EXPECT_EQ(RowBytes(9, 1), 2);
  EXPECT_EQ(RowStride(33, 1), 8);
}

TEST(Reader, TakesWhatIsThereAndKnowsItsPlace) {
  const Bytes bytes = {1, 2, 3, 4, 5};
  Reader reader(bytes, 100);
  EXPECT_EQ(reader.Number(2), 0x0201);
  EXPECT_EQ(reader.Slice(1, kAll).offset(), 103);
  EXPECT_EQ(reader.Slice(1, kAll).size(), 2);
  EXPECT_TRUE(reader.Slice(kAll, kAll).empty());
  EXPECT_EQ(reader.Take(kAll).size(), 3);
  EXPECT_EQ(reader.offset(), 105);
}

TEST(Reader, ReadsZerosPastItsEndAndNotWhatLiesThere) {
  const Bytes bytes = {1, 2, 3, 4, 5};
  const Reader two = Reader(bytes).Take(2);
  EXPECT_EQ(Reader(two).Number(4), 0x0201);
  EXPECT_EQ(Reader(two).TakeArray<4>(), (std::array<uint8_t, 4>{1, 2, 0, 0}));
  Bytes out(4, 9);
  EXPECT_EQ(two.CopyTo(absl::MakeSpan(out)), 2);
  EXPECT_EQ(out, (Bytes{1, 2, 9, 9}));
}

TEST(Window, IsCutShortAtTheEndOfMemoryAndOfAFile) {
  const Bytes bytes = {1, 2, 3, 4, 5};
  const MemorySource memory(bytes);
  const FakeFile file(bytes);
  for (const Source* source : std::array<const Source*, 2>{&memory, &file}) {
    Input input(*source, 0);
    Window window(input);
    EXPECT_EQ(window.View(3, kAll).Number(4), 0x0504);
    EXPECT_EQ(window.View(1, 1).Number(4), 2);
    EXPECT_TRUE(window.View(kSaturated, kAll).empty());
    EXPECT_TRUE(input.status().ok());
  }
}

TEST(Window, ShowsZerosOnceItsSourceHasFailed) {
  const FakeFile shrunk(Bytes{1, 2, 3}, uint64_t{8});
  Input input(shrunk, 0);
  Window window(input);
  EXPECT_EQ(window.View(0, 3).Number(3), 0x030201);
  EXPECT_TRUE(window.View(2, 3).AllZero());
  EXPECT_TRUE(window.View(0, 2).AllZero());
  EXPECT_FALSE(input.status().ok());
}

TEST(MemorySource, RefusesAReadPastItsEnd) {
  const MemorySource source("abc");
  Bytes out(2);
  EXPECT_TRUE(source.ReadAt(1, absl::MakeSpan(out)).ok());
  EXPECT_EQ(out, ToBytes("bc"));
  EXPECT_FALSE(source.ReadAt(2, absl::MakeSpan(out)).ok());
  EXPECT_FALSE(source.ReadAt(kSaturated, absl::MakeSpan(out)).ok());
}

TEST(FileSource, SaysWhenItsFileHasShrunk) {
  const int fd = memfd_create("source", MFD_CLOEXEC);
  ASSERT_EQ(write(fd, "abcd", 4), 4);
  const FileSource source = FileSource::FromDescriptor(fd).value();
  ASSERT_EQ(ftruncate(fd, 3), 0);
  Bytes out(2);
  EXPECT_TRUE(source.ReadAt(1, absl::MakeSpan(out)).ok());
  EXPECT_EQ(out, ToBytes("bc"));
  errno = EINTR;  // Left by some earlier call.
  EXPECT_TRUE(absl::IsAborted(source.ReadAt(2, absl::MakeSpan(out))));
  close(fd);
}

TEST(FileSource, SaysWhyItCannotRead) {
  const int fd = memfd_create("source", MFD_CLOEXEC);
  ASSERT_EQ(write(fd, "abcd", 4), 4);
  const FileSource source = FileSource::FromDescriptor(fd).value();
  close(fd);
  Bytes out(2);
  EXPECT_EQ(source.ReadAt(0, absl::MakeSpan(out)),
            absl::ErrnoToStatus(EBADF, "cannot read"));
}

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

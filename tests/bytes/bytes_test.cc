#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <vector>

#include "bytes/input.h"
#include "bytes/reader.h"
#include "bytes/saturating.h"
#include "gtest/gtest.h"
#include "picture/output_format.h"
#include "support/fake_io.h"
#include "support/temporary_file.h"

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

TEST(Checked, OutputSizesStickToo) {
  constexpr Dimensions kHuge = {1U << 31, 1U << 31};
  EXPECT_EQ(kHuge.pixels(), uint64_t{1} << 62);
  EXPECT_EQ(kHuge.canonical_size(), kSaturated);
  EXPECT_EQ(CanonicalSize({kHuge.width, 32}, kHuge.height, true), kSaturated);
}

#ifndef _WIN32  // Wine would start its debugger.
TEST(SpanDeathTest, StopsAtAnIndexPastItsEnd) {
  const Bytes bytes = {1, 2, 3};
  const auto two = Span(bytes).first(2);
  EXPECT_EQ(two[1], 2);
  EXPECT_DEATH(static_cast<void>(two[2]), "");
}
#endif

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

TEST(Window, ShowsMemoryInPlace) {
  const Bytes bytes = {1, 2, 3};
  const MemorySource memory(bytes);
  Input input(memory, 0);
  EXPECT_EQ(Window(input).View(1, 1).bytes().data(), &bytes[1]);
}

TEST(Window, ReadsAFileOnlyForBytesThatItLacks) {
  const FakeFile file(Bytes{1, 2, 3, 4, 5});
  Input input(file, 0);
  Window window(input, 4);
  EXPECT_EQ(window.View(0, 1).U8(), 1);
  EXPECT_EQ(window.View(3, 1).U8(), 4);
  EXPECT_TRUE(Window(input).View(5, 1).empty());
  EXPECT_EQ(file.reads(), 1U);
  EXPECT_EQ(window.View(3, kAll).Number(4), 0x0504);
}

TEST(Window, ShowsZerosOnceItsSourceHasFailed) {
  const FakeFile shrunk(Bytes{1, 2, 3}, uint64_t{8});
  Input input(shrunk, 0);
  Window window(input);
  EXPECT_EQ(window.View(0, 3).Number(3), 0x030201);
  EXPECT_TRUE(window.View(2, 3).AllZero());
  EXPECT_TRUE(window.View(0, 2).AllZero());
  EXPECT_FALSE(input.status().ok());
  EXPECT_FALSE(input.CheckCancelled().ok());
}

TEST(Input, AsksItsSourceWhetherTheCallIsCancelled) {
  const Bytes bytes = {1};
  const MemorySource memory(bytes);
  const CancellableSource source = CancelledAfter(1, memory);
  Input input(source, 0);
  EXPECT_TRUE(input.CheckCancelled().ok());
  EXPECT_TRUE(absl::IsCancelled(input.CheckCancelled()));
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
  const TemporaryFile file(ToBytes("abcd"));
  const FileSource source = FileSource::FromDescriptor(file.fd()).value();
  ASSERT_EQ(ftruncate(file.fd(), 3), 0);
  Bytes out(2);
  EXPECT_TRUE(source.ReadAt(1, absl::MakeSpan(out)).ok());
  EXPECT_EQ(out, ToBytes("bc"));
  errno = EINTR;  // Left by some earlier call.
  EXPECT_TRUE(absl::IsAborted(source.ReadAt(2, absl::MakeSpan(out))));
}

TEST(FileSource, SaysWhyItCannotRead) {
  const FileSource source =
      FileSource::FromDescriptor(TemporaryFile(ToBytes("abcd")).fd()).value();
  Bytes out(2);
  EXPECT_EQ(source.ReadAt(0, absl::MakeSpan(out)),
            absl::ErrnoToStatus(EBADF, "cannot read"));
}

TEST(FileSource, LeavesThePositionAloneAndReadsEveryByteAsItIs) {
  const Bytes bytes = {'\r', '\n', 0x1A, '\n', 0};
  const TemporaryFile file(bytes);
  ASSERT_EQ(lseek(file.fd(), 2, SEEK_SET), 2);
  EXPECT_EQ(file.Contents(), bytes);
  EXPECT_EQ(lseek(file.fd(), 0, SEEK_CUR), 2);
}

TEST(FileSink, StartsAgainAfterADiscard) {
  const TemporaryFile file(ToBytes("abcd"));
  FileSink sink(file.fd(), FileSink::Kind::kScratch);
  errno = EIO;  // Left by some earlier call.
  EXPECT_TRUE(sink.Discard().ok());
  EXPECT_TRUE(sink.Write(ToBytes("e")).ok());
  EXPECT_EQ(file.Contents(), ToBytes("e"));
}

TEST(VectorSink, RefusesASizeThatNoVectorHolds) {
  Bytes bytes;
  EXPECT_TRUE(absl::IsResourceExhausted(VectorSink(bytes).Begin(kSaturated)));
}

}  // namespace
}  // namespace bmpsan::test

#include <fcntl.h>
#include <io.h>

#include <array>
#include <cerrno>

#include "bmpsan/io.h"
#include "gtest/gtest.h"
#include "support/temporary_file.h"

namespace bmpsan::test {
namespace {

TEST(Descriptors, TextModeChangesNoByteAndIsKept) {
  const TemporaryFile file;
  ASSERT_GE(_setmode(file.fd(), _O_TEXT), 0);
  const Bytes bytes = {'\n', '\r', '\n', 0x1A, 42};
  EXPECT_TRUE(FileSink(file.fd()).Write(bytes).ok());
  EXPECT_EQ(file.Contents(), bytes);
  EXPECT_EQ(_setmode(file.fd(), _O_BINARY), _O_TEXT);
}

TEST(Descriptors, APipeIsNoSourceAndSaysWhenItsReaderHasGone) {
  std::array<int, 2> ends = {};
  ASSERT_EQ(_pipe(ends.data(), 0, _O_BINARY), 0);
  EXPECT_TRUE(
      absl::IsInvalidArgument(FileSource::FromDescriptor(ends[0]).status()));
  _close(ends[0]);
  EXPECT_EQ(FileSink(ends[1]).Write(Bytes{42}),
            absl::ErrnoToStatus(EPIPE, "cannot write"));
  _close(ends[1]);
  EXPECT_FALSE(FileSource::FromDescriptor(-1).ok());
}

}  // namespace
}  // namespace bmpsan::test

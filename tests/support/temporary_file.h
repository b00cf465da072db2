#ifndef BMPSAN_TESTS_SUPPORT_TEMPORARY_FILE_H_
#define BMPSAN_TESTS_SUPPORT_TEMPORARY_FILE_H_

#include <cstdio>
#include <memory>

#include "bmpsan/io.h"
#include "gtest/gtest.h"
#include "support/builder.h"

namespace bmpsan::test {

// A real file, which is gone when this is destroyed.
class TemporaryFile {
 public:
  explicit TemporaryFile(const Bytes& bytes = {}) {
    EXPECT_TRUE(FileSink(fd()).Write(bytes).ok());
  }

  int fd() const { return file_ ? fileno(file_.get()) : -1; }

  Bytes Contents() const {
    const FileSource file = FileSource::FromDescriptor(fd()).value();
    Bytes bytes(static_cast<size_t>(file.size()));
    EXPECT_TRUE(file.ReadAt(0, absl::MakeSpan(bytes)).ok());
    return bytes;
  }

 private:
  std::unique_ptr<FILE, int (*)(FILE*)> file_{std::tmpfile(), std::fclose};
};

}  // namespace bmpsan::test

#endif  // BMPSAN_TESTS_SUPPORT_TEMPORARY_FILE_H_

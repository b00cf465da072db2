#include "sandbox/shared_memory.h"

#include <sys/mman.h>
#include <unistd.h>

#include <cerrno>

#include "bmpsan/io.h"
#include "gmock/gmock.h"

namespace bmpsan::sandbox {
namespace {

TEST(SharedMemory, CannotBeResized) {
  const auto memory = SharedMemory::Create().value();
  const PrivateFd& file = memory->file();
  for (const size_t size : {kSharedSize - 1, kSharedSize + 1}) {
    EXPECT_EQ(ftruncate(file.get(), static_cast<off_t>(size)), -1);
    EXPECT_EQ(errno, EPERM);
  }
}

TEST(SharedMemory, LetsAWorkerWriteOnlyItsOutput) {
  const auto memory = SharedMemory::Create().value();
  const PrivateFd& file = memory->file();
  const Slots slots = MapInWorker(file.get()).value();
  // The kernel refuses to read into memory that cannot be written.
  const FileSource source = FileSource::FromDescriptor(file.get()).value();
  EXPECT_FALSE(source.ReadAt(0, slots.input(0)).ok());
  EXPECT_FALSE(source.ReadAt(0, slots.input(kInputSlots - 1).last(1)).ok());
  EXPECT_TRUE(source.ReadAt(0, slots.outputs().first(1)).ok());
  munmap(slots.input(0).data(), kSharedSize);
}

}  // namespace
}  // namespace bmpsan::sandbox

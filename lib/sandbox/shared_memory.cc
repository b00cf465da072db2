#include "sandbox/shared_memory.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <utility>

#include "absl/strings/str_cat.h"
#include "pipeline/try.h"
#include "sandbox/descriptors.h"

namespace bmpsan::sandbox {
namespace {

absl::Status CannotShare() {
  return absl::InternalError(
      absl::ErrnoToStatus(errno, "cannot map shared memory").message());
}

absl::StatusOr<MutableBytes> MapShared(const UniqueFd& file) {
  struct stat info = {};
  if (fstat(file.get(), &info) != 0) return CannotShare();
  if (std::cmp_less(info.st_size, kSharedSize)) {
    return absl::InternalError(absl::StrCat(
        "the sandbox passes a large file through ", kSharedSize >> 10,
        " KiB of shared memory, which is over the limit on file size "
        "(ulimit -f)"));
  }
  void* start = mmap(nullptr, kSharedSize, PROT_READ | PROT_WRITE, MAP_SHARED,
                     file.get(), 0);
  if (start == MAP_FAILED) return CannotShare();
    // SAFETY: mmap has just given this many bytes.
#pragma clang unsafe_buffer_usage begin
  return MutableBytes(static_cast<uint8_t*>(start), kSharedSize);
#pragma clang unsafe_buffer_usage end
}

// A file that grows past the limit would kill the process with SIGXFSZ.
bool FitsFileSizeLimit() {
  rlimit limit = {};
  return getrlimit(RLIMIT_FSIZE, &limit) == 0 && limit.rlim_cur >= kSharedSize;
}

}  // namespace

absl::StatusOr<Slots> MapInWorker(const UniqueFd& file) {
  const absl::StatusOr<MutableBytes> memory = MapShared(file);
  BMPSAN_TRY(memory.status());
  if (mprotect(memory->data(), kInputSlots * kSlotSize, PROT_READ) != 0) {
    absl::Status failure = CannotShare();
    munmap(memory->data(), memory->size());
    return failure;
  }
  return Slots(*memory);
}

absl::StatusOr<std::unique_ptr<SharedMemory>> SharedMemory::Create() {
  UniqueFd file = AboveStandardStreams(
      UniqueFd(memfd_create("bmpsan", MFD_CLOEXEC | MFD_ALLOW_SEALING)));
  if (!file.valid() ||
      (FitsFileSizeLimit() && ftruncate(file.get(), kSharedSize) != 0) ||
      fcntl(file.get(), F_ADD_SEALS,
            F_SEAL_SHRINK | F_SEAL_GROW | F_SEAL_SEAL) != 0) {
    return absl::ErrnoToStatus(errno, "cannot make shared memory");
  }
  return std::make_unique<SharedMemory>(std::move(file));
}

SharedMemory::SharedMemory(UniqueFd file)
    : file_(std::move(file)), mapped_(MapShared(file_)) {}

SharedMemory::~SharedMemory() {
  if (mapped_.ok()) munmap(mapped_->data(), mapped_->size());
}

absl::StatusOr<Slots> SharedMemory::slots() const {
  BMPSAN_TRY(mapped_.status());
  return Slots(*mapped_);
}

}  // namespace bmpsan::sandbox

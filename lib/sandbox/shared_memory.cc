#include "sandbox/shared_memory.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>

#include "absl/strings/str_cat.h"
#include "pipeline/try.h"

namespace bmpsan::sandbox {
namespace {

absl::Status CannotShare() {
  return absl::InternalError(
      absl::ErrnoToStatus(errno, "cannot map shared memory").message());
}

absl::StatusOr<MutableBytes> MapShared(const UniqueFd& file, int flags) {
  struct stat info = {};
  if (fstat(file.get(), &info) != 0) return CannotShare();
  if (std::cmp_less(info.st_size, kSharedSize)) {
    return absl::InternalError(absl::StrCat(
        "the sandbox passes a large file through ", kSharedSize >> 10,
        " KiB of shared memory, which is over the limit on file size "
        "(ulimit -f)"));
  }
  void* start = mmap(nullptr, kSharedSize, PROT_READ | PROT_WRITE,
                     MAP_SHARED | flags, file.get(), 0);
  if (start == MAP_FAILED) return CannotShare();
    // SAFETY: mmap has just given this many bytes.
#pragma clang unsafe_buffer_usage begin
  return MutableBytes(static_cast<uint8_t*>(start), kSharedSize);
#pragma clang unsafe_buffer_usage end
}

}  // namespace

UniqueFd CreateSharedFile() {
  UniqueFd file(memfd_create("bmpsan", MFD_CLOEXEC | MFD_ALLOW_SEALING));
  if (!file.valid() ||
      (ftruncate(file.get(), kSharedSize) != 0 && errno != EFBIG) ||
      fcntl(file.get(), F_ADD_SEALS,
            F_SEAL_SHRINK | F_SEAL_GROW | F_SEAL_SEAL) != 0) {
    return UniqueFd();
  }
  return file;
}

absl::StatusOr<Slots> MapInWorker(const UniqueFd& file) {
  const absl::StatusOr<MutableBytes> memory = MapShared(file, 0);
  BMPSAN_TRY(memory.status());
  if (mprotect(memory->data(), kInputSlots * kSlotSize, PROT_READ) != 0) {
    absl::Status failure = CannotShare();
    munmap(memory->data(), memory->size());
    return failure;
  }
  return Slots(*memory);
}

SharedMemory::~SharedMemory() {
  if (!mapped_.empty()) munmap(mapped_.data(), mapped_.size());
}

absl::StatusOr<Slots> SharedMemory::Use() {
  if (mapped_.empty()) {
    const absl::StatusOr<MutableBytes> memory = MapShared(file_, MAP_POPULATE);
    BMPSAN_TRY(memory.status());
    mapped_ = *memory;
  }
  used_ = true;
  return Slots(mapped_);
}

void SharedMemory::Wipe() {
  if (std::exchange(used_, false)) std::ranges::fill(mapped_, 0);
}

}  // namespace bmpsan::sandbox

#include "sandbox/shared_memory.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/stat.h>

#include <cerrno>
#include <utility>

#include "pipeline/try.h"

namespace bmpsan::sandbox {
namespace {

absl::Status CannotMap() {
  return absl::ErrnoToStatus(errno, "cannot map shared memory");
}

absl::StatusOr<Slots> MapSlots(int file) {
  struct stat info = {};
  if (fstat(file, &info) != 0) return CannotMap();
  const bool is_shared = std::cmp_equal(info.st_size, kSharedSize);
  void* start = mmap(nullptr, kSharedSize, PROT_READ | PROT_WRITE,
                     is_shared ? MAP_SHARED : MAP_PRIVATE | MAP_ANONYMOUS,
                     is_shared ? file : -1, 0);
  if (start == MAP_FAILED) return CannotMap();
    // SAFETY: mmap has just given this many bytes.
#pragma clang unsafe_buffer_usage begin
  return Slots{{static_cast<uint8_t*>(start), kSharedSize}, is_shared};
#pragma clang unsafe_buffer_usage end
}

absl::StatusOr<Slots> MapInParent(int file) {
  const auto no_forks = DelayForks();
  absl::StatusOr<Slots> slots = MapSlots(file);
  if (slots.ok() &&
      madvise(slots->memory.data(), kSharedSize, MADV_DONTFORK) != 0) {
    absl::Status failure = CannotMap();
    munmap(slots->memory.data(), kSharedSize);
    return failure;
  }
  return slots;
}

// A file that grows past the limit would kill the process with SIGXFSZ.
bool FitsFileSizeLimit() {
  rlimit limit = {};
  return getrlimit(RLIMIT_FSIZE, &limit) == 0 && limit.rlim_cur >= kSharedSize;
}

}  // namespace

absl::StatusOr<Slots> MapInWorker(int file) {
  absl::StatusOr<Slots> slots = MapSlots(file);
  if (!slots.ok() || !slots->is_shared) return slots;
  const Bytes inputs = slots->inputs();
  if (mprotect(slots->memory.data(), inputs.size(), PROT_READ) != 0) {
    return CannotMap();
  }
  return slots;
}

absl::StatusOr<std::unique_ptr<SharedMemory>> SharedMemory::Create() {
  PrivateFd file = PrivateFd::Open([] {
    return UniqueFd(memfd_create("bmpsan", MFD_CLOEXEC | MFD_ALLOW_SEALING));
  });
  if (!file.valid() ||
      (FitsFileSizeLimit() && ftruncate(file.get(), kSharedSize) != 0) ||
      fcntl(file.get(), F_ADD_SEALS,
            F_SEAL_SHRINK | F_SEAL_GROW | F_SEAL_SEAL) != 0) {
    return absl::ErrnoToStatus(errno, "cannot make shared memory");
  }
  const absl::StatusOr<Slots> slots = MapInParent(file.get());
  BMPSAN_TRY(slots.status());
  return std::make_unique<SharedMemory>(std::move(file), *slots);
}

// In the child of a fork, something else may be mapped at this address.
SharedMemory::~SharedMemory() {
  if (getpid() == owner_) munmap(slots_.memory.data(), slots_.memory.size());
}

absl::Status SharedMemory::Reserve(Bytes part) {
  const off_t offset = part.data() - slots_.memory.data();
  size_t& reserved = reserved_[static_cast<size_t>(offset) / kSlotSize];
  if (!slots_.is_shared || part.size() <= reserved) return absl::OkStatus();
  const auto length = static_cast<off_t>(part.size());
  while (fallocate(file_.get(), /*mode=*/0, offset, length) != 0) {
    if (errno == EINTR) continue;
    return absl::InternalError(
        absl::ErrnoToStatus(errno, "cannot reserve shared memory").message());
  }
  reserved = part.size();
  return absl::OkStatus();
}

}  // namespace bmpsan::sandbox
